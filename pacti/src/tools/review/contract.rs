//! The section of a page that shows one contract.

use pacti_core::theory::Notation;
use pacti_core::{Budget, Sort, Undecided, Var};

use super::{Page, ROWS, code, fields, lines};
use crate::backend::{Contract, Typed, theories};
use crate::formats::markup::put;
use crate::model::{Error, Options, warning_budget, within_share};
use crate::tools::plot::{Boundary, Figure, Layer, Plot};

/// The last output of `contract` against its first input, if that shows something.
pub(super) fn figure(contract: &Contract, options: &Options) -> Result<Option<Figure>, Undecided> {
    let Some((input, output)) = contract.inputs().first().zip(contract.outputs().last()) else { return Ok(None) };
    // With many variables no two of them say much, and over time no one step does.
    if contract.vars().count() > 3 || contract.is_over_time() {
        return Ok(None);
    }
    let plot = Plot::new(input.name(), output.name()).with_contract(contract);
    let draw = |share: &Budget| plot.figure(&options.clone().with_budget(share.clone()));
    let drawn = theories!(contract.theory(), T => Typed::<T>::of(contract).and_then(|typed| {
        within_share(&warning_budget(options.budget()), &[typed.contract], draw)
    }));
    let figure = match drawn {
        Ok(figure) => figure,
        Err(Error::Undecided(reason)) => return Err(reason),
        // A Boolean makes no axis.
        Err(_) => return Ok(None),
    };
    let has_outline =
        |layer: &Layer| !layer.points.is_empty() || layer.edges.iter().any(|edge| edge.boundary != Boundary::Frame);
    Ok(figure.layers.iter().any(has_outline).then_some(figure))
}

/// Each definition of a contract over time, as an equation.
pub(super) fn definitions(contract: &Contract) -> Vec<String> {
    let defined = contract.as_timed().into_iter().flat_map(|timed| timed.definitions());
    defined.map(|definition| format!("{} = {}", definition.var, definition.write(Notation::Readable))).collect()
}

impl Page<'_> {
    pub(super) fn contract(&mut self, contract: &Contract, figure: Result<Option<Figure>, Undecided>) {
        let ports = |vars: &[Var]| {
            let port = |var: &Var| {
                if var.sort() == Sort::Real {
                    var.declaration()
                } else {
                    format!("{}: {}", var.declaration(), var.sort())
                }
            };
            if vars.is_empty() { String::new() } else { code(vars.iter().map(port).collect::<Vec<_>>().join(", ")) }
        };
        let [assumptions, guarantees] = contract.readable().map(|terms| lines(terms.iter().map(code), ROWS));
        let all = [
            ("Inputs", ports(contract.inputs())),
            ("Outputs", ports(contract.outputs())),
            ("Assumes", assumptions),
            ("Guarantees", guarantees),
        ];
        let filled = |content: String| if content.is_empty() { "<small>nothing</small>".to_owned() } else { content };
        let mut all = Vec::from(all.map(|(name, content)| (name, filled(content))));
        let defined = lines(definitions(contract).iter().map(code), ROWS);
        let over_time = [("Delayed", ports(contract.delayed())), ("Defines", defined)];
        // They stand between the ports and the terms, and only where there are any.
        all.splice(2..2, over_time.into_iter().filter(|(_, content)| !content.is_empty()));
        put!(self.html, "<div class='contract'>{}", fields(all));
        if let Ok(Some(figure)) = &figure {
            put!(self.html, "<figure>{}</figure>", figure.to_svg());
        }
        self.html.push_str("</div>\n");
        if let Err(reason) = &figure {
            self.left_out("Its plot is", reason);
        }
    }
}
