//! What a name stands for: a variable, a parameter, a definition, an index or a mode.

use super::{FUNCTIONS, Parsed, Parser};
use crate::Var;
use crate::syntax::lexer::Token;
use crate::syntax::{Constant, Expr, Meaning, Node, Span, SyntaxError, temporal};

impl Parser<'_> {
    pub(super) fn name(&mut self) -> Parsed {
        let follows_comparison = matches!(self.previous, Token::Compare(_));
        let span = self.advance()?;
        let name = &self.text[span.clone()];
        if self.token == Token::Open && (FUNCTIONS.contains(&name) || temporal::is_function(name)) {
            return self.call(name, span.start);
        }
        // In `mode = run` the name is a mode, although a port of another kind may be called so too.
        if follows_comparison
            && let Some(modes) = self.compared_modes.as_ref().filter(|modes| modes.position(name).is_some())
            && !matches!(self.scope.get(name), Some(Meaning::Var(var)) if var.modes() == Some(modes))
        {
            return Ok(Expr { node: Node::Mode(name.into()), span });
        }
        self.meaning(name, span)
    }

    /// A name with an index, such as `x[k-1]`.
    pub(super) fn element(&mut self) -> Parsed {
        let start = self.span.start;
        let name = self.any_name()?.unwrap_or_default();
        self.meaning(&name, self.since(start))
    }

    /// What `name`, which is written at `span`, stands for.
    fn meaning(&mut self, name: &str, span: Span) -> Parsed {
        let node = match self.scope.get(name) {
            Some(Meaning::Var(var)) => {
                self.is_labelled |= !var.is_plain() && !self.scope.is_bare();
                Node::Var(var.clone())
            }
            Some(Meaning::Constant(value)) => Node::Number(value.clone()),
            None => return self.rarer_meaning(name, span),
        };
        Ok(Expr { node, span })
    }

    fn rarer_meaning(&mut self, name: &str, span: Span) -> Parsed {
        if let Some(tree) = self.scope.tree(name) {
            self.is_labelled |= tree.is_labelled();
            return self.build.written_out(tree, span);
        }
        if let Some(value) = self.index_value(name) {
            return Ok(Expr { node: Node::Number(value.into()), span });
        }
        let refusal = |message: String| SyntaxError::invalid(span.clone(), message);
        let node = match self.scope.constant(name).map_err(refusal)? {
            Some(Constant::Number(number)) => Node::Number(number.clone()),
            Some(Constant::Quantity(quantity)) => Node::Quantity(Box::new(quantity.clone())),
            Some(Constant::List(_)) => {
                return Err(refusal(format!("`{name}` is a list; take one item, as in `{name}[1]`")));
            }
            Some(Constant::Table { .. }) => {
                return Err(refusal(format!("`{name}` is a table; take one cell, as in `{name}.column[1]`")));
            }
            Some(Constant::Symbolic(value)) => {
                self.is_labelled |= value.written.is_labelled();
                return self.build.written_out(&value.written, span);
            }
            Some(Constant::Unusable(cause)) => return Err(refusal(cause.to_string())),
            // Even where any name is a variable, `sin(x)` must not pass for a product.
            None if self.scope.is_open() && self.token != Token::Open => Node::Var(Var::new(name)),
            None if self.scope.known_modes().iter().any(|modes| modes.position(name).is_some()) => {
                Node::Mode(name.into())
            }
            None => return Err(self.undeclared(name, span)),
        };
        self.is_labelled |= matches!(node, Node::Quantity(_) | Node::Mode(_));
        Ok(Expr { node, span })
    }
}
