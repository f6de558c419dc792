//! Units after numbers, and bands such as `3.3 V ± 5 %`.

use super::{Level, Parsed, Parser};
use crate::Unit;
use crate::syntax::lexer::{Token, token_at};
use crate::syntax::measure::Measure;
use crate::syntax::{Comparison, Expr, Node, SyntaxError, build, unknown};
use crate::units::Quantity;

impl<'a> Parser<'a> {
    pub(super) fn measure(&mut self) -> Measure<'_, 'a> {
        Measure::new(&mut self.build, self.scope.known_modes())
    }

    /// `number`, which has just been read, with the unit that follows it if one does.
    #[inline]
    pub(super) fn with_unit(&mut self, number: Expr) -> Parsed {
        let may_follow = matches!(self.token, Token::Unit | Token::Symbol | Token::Name);
        if may_follow && !self.in_exponent && number.constant().is_some() { self.quantity(number) } else { Ok(number) }
    }

    fn quantity(&mut self, number: Expr) -> Parsed {
        let Some(unit) = self.unit_ahead()? else { return Ok(number) };
        self.advance()?;
        let span = self.since(number.span.start);
        // People read `2 m^2` both as an area of 2 and as one of 4.
        if self.token == Token::Caret {
            let message = format!("this is ambiguous; put the power inside brackets, as in `2 [{unit}^2]`");
            return Err(SyntaxError::invalid(span.start..self.span.end, message));
        }
        let Node::Number(number) = number.node else { return Ok(number) };
        if unit.is_one() {
            return Ok(Expr { node: Node::Number(number), span });
        }
        self.is_labelled = true;
        Ok(Expr { node: Node::Quantity(Box::new(Quantity { number, unit })), span })
    }

    /// The unit that the next token is, given that it follows a number.
    pub(super) fn unit_ahead(&self) -> Result<Option<Unit>, SyntaxError> {
        let written = &self.text[self.span.clone()];
        let read =
            |text| self.scope.unit(text).map_err(|error| SyntaxError::invalid(self.span.clone(), error.to_string()));
        match self.token {
            Token::Unit => read(&written[1..written.len() - 1]).map(Some),
            Token::Symbol => read(written).map(Some),
            // A tolerance in `ppm` needs no other unit, any more than one in `%` does.
            Token::Name if self.takes_symbols || written == "ppm" && !self.scope.is_open() => {
                let is_called = matches!(token_at(self.text, self.span.end), Ok((Token::Open, _)));
                let is_declared = self.scope.declares(written) || self.index_value(written).is_some();
                Ok(if is_called || is_declared { None } else { read(written).ok() })
            }
            _ => Ok(None),
        }
    }

    /// `x = centre ± …`, from the sign.
    pub(super) fn band(&mut self, value: Expr, centre: Expr) -> Parsed {
        self.advance()?;
        let written = self.expression(Level::Sum)?;
        let value = self.build.numeric(value)?;
        let centre = self.build.numeric(centre)?;
        // The tolerance would lend its unit to a plain zero, and `t = 0 ± 2 K` would be about the absolute zero.
        if self.must_measure() && centre.constant().is_some_and(|centre| centre.is_zero()) {
            let at_centre = self.build.compare(value.clone(), Comparison::Equal, centre.clone())?;
            self.measure().formula(at_centre)?;
        }
        let spread = self.build.numeric(written)?;
        let spread = self.spread(&centre, spread)?;
        let span = self.since(centre.span.start);
        let below = build::negative(spread.clone(), spread.span.clone());
        let least = self.build.sum(vec![centre.clone(), below], span.clone())?;
        let most = self.build.sum(vec![centre, spread], span)?;
        let span = self.since(value.span.start);
        let mut link =
            |left, right| Ok(Expr { span: span.clone(), ..self.build.compare(left, Comparison::AtMost, right)? });
        let links = vec![link(least, value.clone())?, link(value, most)?];
        Ok(self.build.connect(true, links, span))
    }

    /// How far the band about `centre` reaches, if its `tolerance` is written so.
    fn spread(&mut self, centre: &Expr, tolerance: Expr) -> Parsed {
        let span = tolerance.span.clone();
        let (size, unit) = match self.must_measure() {
            true => self.measure().number(tolerance.clone())?,
            false => (tolerance.clone(), None),
        };
        if size.constant().is_some_and(|size| size.is_negative()) {
            return Err(SyntaxError::invalid(
                span,
                "a tolerance cannot be negative, since no value would be within it",
            ));
        }
        if unknown::is_of_unknowns(&size, self.scope.unknowns()) {
            self.legal_if.push(unknown::against_zero(&size, Comparison::AtLeast));
        }
        match unit {
            Some(unit) if unit.has_offset() => {
                let message =
                    format!("a tolerance is a difference; write it in `{}`, and not `{unit}`", unit.difference());
                Err(SyntaxError::invalid(span, message))
            }
            Some(unit) if unit.is_fraction() => {
                if let (_, Some(scale)) = self.measure().number(centre.clone())?
                    && scale.has_offset()
                {
                    let step = scale.difference();
                    let message =
                        format!("a share of a value in `{scale}` has no meaning; give the tolerance in `{step}`");
                    return Err(SyntaxError::invalid(span, message));
                }
                let mut product = build::Factors::new();
                self.build.factor(&mut product, tolerance, false)?;
                self.build.factor(&mut product, build::abs(centre.clone(), centre.span.clone()), false)?;
                Ok(product.finish(span))
            }
            _ => Ok(tolerance),
        }
    }
}
