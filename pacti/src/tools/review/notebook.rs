//! Pieces of the page, for a notebook to show. They are for our own crates.

use super::standing::Context;
use super::system::Sketch;
use super::{CONTENT_STYLE, Page, cited, evidence, prose};
use crate::design::{Check, Design, Netlist};
use crate::formats::markup::{Text, put};
use crate::model::{Error, Options};
use crate::operations::{Margin, Verdict};

/// The most obligations of one system. A notebook is saved with all that it shows.
const OBLIGATIONS: usize = 300;

impl Page<'_> {
    /// What has been written, with a style that reaches nothing else in a notebook, and with no `$` taken for TeX.
    fn into_piece(self) -> String {
        format!(
            "<div class='pacti tex2jax_ignore mathjax_ignore'><style>.pacti {{\n{CONTENT_STYLE}{}}}</style>\n\
             <div class='review'>{}</div></div>\n",
            include_str!("notebook.css"),
            self.html
        )
    }
}

impl Design {
    /// `checks` of this design as a piece of HTML, with the compliance of each system.
    #[doc(hidden)]
    pub fn checks_to_html(&self, checks: &[Check]) -> String {
        let mut page = Page::new(Context::new(self, checks));
        let sorted = page.in_order(checks);
        if sorted.len() > 1 {
            page.overview(&sorted);
        }
        let has_more_to_say = |page: &Page, check: &Check| {
            check.refines.is_some() || check.error.is_some() || page.context.warnings(check).next().is_some()
        };
        for check in sorted {
            if checks.len() == 1 || has_more_to_say(&page, check) {
                page.heading(check);
                page.warnings(check);
                page.compliance(&check.compliance, None, OBLIGATIONS);
                page.failure(check);
                super::system::violation(check).into_iter().for_each(|violation| page.timing(violation));
            }
        }
        page.into_piece()
    }
}

impl Verdict {
    /// The verdict on two contracts as a piece of HTML.
    #[doc(hidden)]
    pub fn to_html(&self) -> String {
        let mut page = Page::new(Context::default());
        match &self.violation {
            None => page.html.push_str("<div class='box neutral'><strong>yes</strong></div>\n"),
            Some(violation) => {
                let headline = prose(violation.to_string().lines().next().unwrap_or_default());
                put!(page.html, "<div class='box fail'><strong>no: {headline}</strong>{}</div>\n", evidence(violation));
                page.timing(violation);
            }
        }
        self.remarks.iter().for_each(|remark| page.remark(remark));
        let row = |margin: &Margin| Some([Text(margin.amount(false)?).to_string(), cited(&margin.term)]);
        page.table("Margins", "", ["Margin", "Guarantee"], self.margins.iter().filter_map(row).collect());
        self.invariant.iter().for_each(|invariant| page.invariant(invariant));
        page.into_piece()
    }
}

impl Netlist {
    /// The drawing and the parts as a piece of HTML. Nothing is checked, so a part may be missing.
    #[doc(hidden)]
    pub fn to_html(&self, options: &Options) -> Result<String, Error> {
        let sketch = Sketch::unchecked(self, options)?;
        let mut page = Page::new(Context::default());
        put!(page.html, "<h2>{}</h2>\n", Text(self.name()));
        page.drawings(&sketch);
        page.parts(&sketch.pieces, &sketch.parts);
        Ok(page.into_piece())
    }
}
