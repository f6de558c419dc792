//! Named modes, as intervals of the real line.
//!
//! With the names in alphabetical order, the first is every number below 1, the second every number from 1 to below 2,
//! and the last every number from its position up. So each real number is exactly one mode, and a theory needs no term
//! to keep a variable among its modes. The parser turns `mode = run` into bounds at these *cuts*, and nothing else
//! constrains such a variable, so to any question it has just so many values.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use crate::Rational;
use crate::syntax::why_not_a_name;

/// How many modes one variable may have.
const MOST: usize = 1000;

/// The names that a variable ranges over, such as `sleep` and `run`. Two sets are equal whatever their order.
///
/// ```
/// use pacti_core::{Modes, Var};
///
/// let mode = Var::new("mode").with_modes(Modes::new(["sleep", "run"])?);
/// assert_eq!(mode.show(&mode.read("run")?), "run");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Modes(Arc<Names>);

/// Why some names are no [`Modes`].
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ModesError(String);

struct Names {
    declared: Vec<Box<str>>,
    sorted: Vec<Box<str>>,
}

impl Modes {
    /// The modes of these names. There must be two or more, and no two alike.
    pub fn new(names: impl IntoIterator<Item: AsRef<str>>) -> Result<Self, ModesError> {
        let declared: Vec<Box<str>> = names.into_iter().map(|name| name.as_ref().into()).collect();
        if !(2..=MOST).contains(&declared.len()) {
            return Err(ModesError(format!(
                "a variable may have from 2 to {MOST} modes, and this has {}",
                declared.len()
            )));
        }
        if let Some((name, cause)) = declared.iter().find_map(|name| Some((name, why_not_a_name(name)?))) {
            return Err(ModesError(format!("`{name}` cannot name a mode: {cause}")));
        }
        let mut sorted = declared.clone();
        sorted.sort_unstable();
        match sorted.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => Err(ModesError(format!("the mode `{}` is listed twice", pair[0]))),
            None => Ok(Self(Arc::new(Names { declared, sorted }))),
        }
    }

    /// The names, in the order declared.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.0.declared.iter().map(AsRef::as_ref)
    }
}

/// For Pacti's own crates. These are not part of the stable interface.
#[doc(hidden)]
impl Modes {
    #[expect(clippy::len_without_is_empty, reason = "there are always two or more")]
    pub fn len(&self) -> usize {
        self.0.sorted.len()
    }

    /// The position of the mode `name` on the real line.
    pub fn position(&self, name: &str) -> Option<usize> {
        self.0.sorted.binary_search_by(|own| (**own).cmp(name)).ok()
    }

    /// The number that stands for the mode `name`.
    pub fn number_of(&self, name: &str) -> Option<Rational> {
        self.position(name).map(|position| Rational::from(position as i32))
    }

    /// The position of the mode that `number` is.
    pub fn position_at(&self, number: &Rational) -> usize {
        let last = self.len() - 1;
        match number.floor().to_i64() {
            _ if number.is_negative() => 0,
            Some(floor) => usize::try_from(floor).map_or(last, |floor| floor.min(last)),
            None => last,
        }
    }

    /// The name of the mode that `number` is.
    pub fn name_at(&self, number: &Rational) -> &str {
        &self.0.sorted[self.position_at(number)]
    }
}

impl PartialEq for Modes {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0.sorted == other.0.sorted
    }
}

impl Eq for Modes {}

impl Hash for Modes {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.sorted.hash(state);
    }
}

/// As in `[sleep, run]`.
impl fmt::Display for Modes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("[{}]", self.0.declared.join(", ")))
    }
}

impl fmt::Debug for Modes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
