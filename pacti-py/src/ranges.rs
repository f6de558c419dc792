//! Ranges and optima, which contracts and systems answer alike.

use pacti::{Error, FlatTerms, Objective, Options};

use crate::answer::Answer;
use crate::arguments::{Text, Texts};
use crate::values::Values;

pub(crate) fn bounds(
    terms: &FlatTerms,
    expressions: &Texts,
    at: &Values,
    explain: bool,
    options: &Options,
) -> Result<Vec<Answer>, Error> {
    let at = at.of(terms.vars())?;
    let mut answers = Vec::new();
    for range in &terms.bounds(&expressions.strs(), &at, options)? {
        // Each gets its own explanation and warnings, so it is treated as a list of one.
        let alone = std::slice::from_ref(range);
        let explanation = explain.then(|| terms.explain_bounds(alone, &at, options)).transpose()?;
        let warnings = terms.bounds_warnings(&[&range.expression], &at, options)?;
        answers.push(Answer::explained(alone, &warnings, explanation.as_ref()));
    }
    Ok(answers)
}

pub(crate) fn optimize(
    terms: &FlatTerms,
    objective: Objective,
    integers: &Texts,
    at: Values,
    explain: bool,
    options: &Options,
) -> Result<Answer, Error> {
    let integers = integers.strs();
    let objective = objective.with_integers(&integers).at(at.of(terms.vars())?);
    let optimum = terms.optimize(&objective, options)?;
    let explanation = explain.then(|| terms.explain_optimum(&objective, &optimum, options)).transpose()?;
    let warnings = terms.optimum_warnings(&objective, options)?;
    let unit = terms.unit_of(objective.expression())?;
    Ok(Answer::explained(&(&optimum, unit.as_ref()), &warnings, explanation.as_ref()))
}

pub(crate) fn objective(expression: &Text, maximize: bool) -> Objective<'_> {
    if maximize { Objective::maximize(expression.as_ref()) } else { Objective::minimize(expression.as_ref()) }
}
