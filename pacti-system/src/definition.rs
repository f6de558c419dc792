//! What a design file says, with no theory chosen yet, and the builders that say the same in Rust.

use std::fmt::Display;
use std::sync::Arc;

use pacti_core::syntax::has_index;
use pacti_core::time::TimedContract;
use pacti_core::{Contract, Role, Sort, Theory};

use crate::place::Text;
use crate::ready::{Ready, Stated};
use crate::{Constraint, Error};

/// Names, each with an expression or another name.
pub(crate) type Bindings = Vec<(Text, Text)>;

pub(crate) fn texts(items: impl IntoIterator<Item: AsRef<str>>) -> impl Iterator<Item = Text> {
    items.into_iter().map(Text::new)
}

/// Gives `name` a value, in place of any that it had.
pub(crate) fn bind(bindings: &mut Bindings, name: &str, value: Text) {
    match bindings.iter_mut().find(|(bound, _)| bound.as_str() == name) {
        Some((_, old)) => *old = value,
        None => bindings.push((Text::new(name), value)),
    }
}

/// A contract as text, with parameters: a `[contract.NAME]` table.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Component {
    /// A design keeps it with the name.
    pub(crate) description: Option<String>,
    pub(crate) inputs: Vec<Text>,
    pub(crate) outputs: Vec<Text>,
    pub(crate) sorts: Vec<(Text, Sort)>,
    /// The entries of `sorts` that list the names of modes.
    pub(crate) modes: Vec<(Text, Vec<String>)>,
    pub(crate) units: Bindings,
    pub(crate) params: Bindings,
    pub(crate) delayed: Vec<Text>,
    pub(crate) define: Bindings,
    pub(crate) assume: Vec<Text>,
    pub(crate) guarantee: Vec<Text>,
}

impl Component {
    /// A contract with no ports and no constraints.
    pub fn new() -> Self {
        Self::default()
    }

    /// Says what it is, for a reader.
    pub fn description(self, text: impl AsRef<str>) -> Self {
        Self { description: Some(text.as_ref().to_owned()), ..self }
    }

    /// Adds inputs. `v[1..n]` stands for an array of them.
    pub fn inputs(mut self, names: impl IntoIterator<Item: AsRef<str>>) -> Self {
        self.inputs.extend(texts(names));
        self
    }

    /// Adds outputs.
    pub fn outputs(mut self, names: impl IntoIterator<Item: AsRef<str>>) -> Self {
        self.outputs.extend(texts(names));
        self
    }

    /// Gives a port a sort other than real, or a definition one in place of that which would be inferred.
    pub fn sort(mut self, port: &str, sort: Sort) -> Self {
        self.sorts.push((Text::new(port), sort));
        self
    }

    /// Gives a unit, such as `mA` or `K/W`, to a port, to an array of ports or to a definition.
    pub fn unit(mut self, port: &str, unit: impl Display) -> Self {
        bind(&mut self.units, port, Text::new(unit.to_string()));
        self
    }

    /// Makes a port, each of an array of ports, or a definition range over the modes with these `names`.
    pub fn modes(mut self, port: &str, names: impl IntoIterator<Item: AsRef<str>>) -> Self {
        self.modes.retain(|(key, _)| key.as_str() != port);
        self.modes.push((Text::new(port), names.into_iter().map(|name| name.as_ref().to_owned()).collect()));
        self
    }

    /// Declares a parameter. Its default is a number, a quantity such as `120 mA`, an expression in the other
    /// parameters, or a list such as `[0.1, 0.8]`.
    pub fn param(mut self, name: &str, default: impl Display) -> Self {
        bind(&mut self.params, name, Text::new(default.to_string()));
        self
    }

    /// Marks outputs as ones that do not react within a step, such as a plant's state.
    pub fn delayed(mut self, outputs: impl IntoIterator<Item: AsRef<str>>) -> Self {
        self.delayed.extend(texts(outputs));
        self
    }

    /// Gives an expression a name that is private to the contract.
    pub fn define(mut self, name: &str, expression: impl AsRef<str>) -> Self {
        bind(&mut self.define, name, Text::new(expression));
        self
    }

    /// Adds an assumption: text, or a [`Constraint`] with an id.
    pub fn assume(mut self, constraint: impl Into<Constraint>) -> Self {
        self.assume.push(constraint.into().0);
        self
    }

    /// Adds a guarantee: text, or a [`Constraint`] with an id.
    pub fn guarantee(mut self, constraint: impl Into<Constraint>) -> Self {
        self.guarantee.push(constraint.into().0);
        self
    }

    /// The contract that only assumes `constraints`.
    pub(crate) fn assuming(constraints: &[Text]) -> Self {
        Self { assume: constraints.to_vec(), ..Self::new() }
    }

    pub(crate) fn constraints(&self, role: Role) -> &[Text] {
        match role {
            Role::Assumption => &self.assume,
            Role::Guarantee => &self.guarantee,
        }
    }
}

/// One use of a named contract or system: a part of a system, or an operand of an [`Operation`].
#[derive(Debug, Clone)]
#[must_use]
pub struct Part {
    pub(crate) uses: Text,
    /// Its `for`.
    pub(crate) repeat: Option<Text>,
    pub(crate) wires: Bindings,
    pub(crate) params: Bindings,
}

impl Part {
    /// A use of the contract or system `name`, each port on the wire of its own name.
    pub fn of(name: &str) -> Self {
        Self::named(Text::new(name))
    }

    pub(crate) fn named(uses: Text) -> Self {
        Self { uses, repeat: None, wires: Vec::new(), params: Vec::new() }
    }

    /// The name of the contract or system that it uses. For Pacti's own crates.
    #[doc(hidden)]
    pub fn definition(&self) -> &str {
        self.uses.as_str()
    }

    /// Fails if it has a `for`, for a place where one contract must stand.
    pub(crate) fn check_single(&self) -> Result<(), Error> {
        let Some(repeat) = &self.repeat else { return Ok(()) };
        Err(Error::invalid(repeat, "only a part of a system, or an operand of `merge` or `conjoin`, can have a `for`"))
    }

    /// Makes it one part for each index of a range, as in `k in 1..n`. Its wires and parameters may use that index.
    pub fn for_each(mut self, range: impl AsRef<str>) -> Self {
        self.repeat = Some(Text::new(range));
        self
    }

    /// Joins a port to a wire, or an array of ports to an array of wires.
    pub fn wire(mut self, port: &str, wire: impl AsRef<str>) -> Self {
        self.wires.push((Text::new(port), Text::new(wire)));
        self
    }

    /// Sets a parameter to a number, or to an expression in the parameters of the enclosing definition.
    /// In a use of a system, a path such as `second.gain` sets a parameter of one of its parts.
    pub fn param(mut self, name: &str, value: impl Display) -> Self {
        bind(&mut self.params, name, Text::new(value.to_string()));
        self
    }
}

impl From<&str> for Part {
    fn from(name: &str) -> Self {
        Self::of(name)
    }
}

/// Parts joined by named wires: a `[system.NAME]` table.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct System {
    pub(crate) description: Option<String>,
    pub(crate) params: Bindings,
    pub(crate) outputs: Option<Vec<Text>>,
    pub(crate) assume: Vec<Text>,
    pub(crate) refines: Option<Part>,
    pub(crate) parts: Vec<(Text, Part)>,
}

impl System {
    /// A system with no parts.
    pub fn new() -> Self {
        Self::default()
    }

    /// Says what it is, for a reader.
    pub fn description(self, text: impl AsRef<str>) -> Self {
        Self { description: Some(text.as_ref().to_owned()), ..self }
    }

    /// Adds a part.
    pub fn part(mut self, name: impl AsRef<str>, part: impl Into<Part>) -> Self {
        self.parts.push((Text::new(name), part.into()));
        self
    }

    /// Exposes these wires, and not the ones that no part reads.
    pub fn outputs(mut self, wires: impl IntoIterator<Item: AsRef<str>>) -> Self {
        self.outputs.get_or_insert_default().extend(texts(wires));
        self
    }

    /// Declares a parameter, as [`Component::param`] does.
    pub fn param(mut self, name: &str, default: impl Display) -> Self {
        bind(&mut self.params, name, Text::new(default.to_string()));
        self
    }

    /// Adds to what is known of the inputs: a hypothesis when the system is composed on its own, and
    /// an obligation when it is a part or is verified.
    pub fn assume(mut self, constraint: impl Into<Constraint>) -> Self {
        self.assume.push(constraint.into().0);
        self
    }

    /// Names the specification that the system must meet.
    pub fn refines(mut self, specification: impl Into<Part>) -> Self {
        self.refines = Some(specification.into());
        self
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Merge,
    Conjoin,
    Quotient,
}

impl Operator {
    pub(crate) const ALL: [Self; 3] = [Self::Merge, Self::Conjoin, Self::Quotient];

    pub(crate) fn key(self) -> &'static str {
        match self {
            Self::Merge => "merge",
            Self::Conjoin => "conjoin",
            Self::Quotient => "quotient",
        }
    }
}

/// A contract defined by an operation on named ones.
#[derive(Debug, Clone)]
#[must_use]
pub struct Operation {
    pub(crate) description: Option<String>,
    pub(crate) operator: Operator,
    pub(crate) operands: Vec<Part>,
    pub(crate) params: Bindings,
    pub(crate) additional_inputs: Vec<Text>,
}

impl Operation {
    fn new(operator: Operator, operands: impl IntoIterator<Item: Into<Part>>) -> Self {
        let operands = operands.into_iter().map(Into::into).collect();
        Self { description: None, operator, operands, params: Vec::new(), additional_inputs: Vec::new() }
    }

    /// Viewpoints that hold together.
    pub fn merge(operands: impl IntoIterator<Item: Into<Part>>) -> Self {
        Self::new(Operator::Merge, operands)
    }

    /// Modes that hold each in its own case.
    pub fn conjoin(operands: impl IntoIterator<Item: Into<Part>>) -> Self {
        Self::new(Operator::Conjoin, operands)
    }

    /// What must be added to `known` to meet `top`. It may also read `additional_inputs`.
    pub fn quotient(top: impl Into<Part>, known: impl Into<Part>, additional_inputs: &[&str]) -> Self {
        let additional_inputs = texts(additional_inputs).collect();
        Self { additional_inputs, ..Self::new(Operator::Quotient, [top.into(), known.into()]) }
    }

    /// Says what it is, for a reader.
    pub fn description(self, text: impl AsRef<str>) -> Self {
        Self { description: Some(text.as_ref().to_owned()), ..self }
    }

    /// Declares a parameter for the operands' own to be set from, as [`Component::param`] does.
    pub fn param(mut self, name: &str, default: impl Display) -> Self {
        bind(&mut self.params, name, Text::new(default.to_string()));
        self
    }
}

/// What a name in a [`Design`](crate::Design) stands for. It is made from a [`Component`], a
/// [`System`], an [`Operation`], or a [`Contract`] of any theory.
#[derive(Debug, Clone)]
pub struct Definition {
    pub(crate) body: Body,
    pub(crate) description: Option<String>,
    pub(crate) parsed_from: Option<Arc<[Vec<Text>; 2]>>,
}

impl Definition {
    /// This with a description. For Pacti's own crates.
    #[doc(hidden)]
    #[must_use]
    pub fn with_description(self, description: Option<&str>) -> Self {
        Self { description: description.map(str::to_owned), ..self }
    }

    /// This, which is a static contract of a theory, remembering the `constraints` that it was parsed from. Only its
    /// compliance is in their words. For Pacti's own crates.
    #[doc(hidden)]
    #[must_use]
    pub fn parsed_from(self, constraints: Option<[Vec<Constraint>; 2]>) -> Self {
        let texts = |list: Vec<Constraint>| list.into_iter().map(|constraint| constraint.0).collect();
        Self { parsed_from: constraints.map(|lists| Arc::new(lists.map(texts))), ..self }
    }

    /// This, if it is a static contract of a theory, with `constraints` as the text of its terms. For Pacti's own crates.
    #[doc(hidden)]
    #[must_use]
    pub fn stated_as(self, constraints: [Vec<Constraint>; 2]) -> Self {
        let Body::Ready(contract) = self.body else { return self };
        let texts = constraints.map(|list| list.into_iter().map(|constraint| constraint.0).collect());
        Self { body: Body::Ready(Arc::new(Stated { contract, texts })), ..self }
    }
}

#[derive(Debug, Clone)]
pub(crate) enum Body {
    Component(Arc<Component>),
    Ready(Arc<dyn Ready>),
    Timed(TimedContract),
    Operation(Operation),
    System(System),
}

impl Body {
    /// The parts of a system, or the operands of an operation.
    pub(crate) fn parts(&self) -> Vec<&Part> {
        match self {
            Self::Component(_) | Self::Ready(_) | Self::Timed(_) => Vec::new(),
            Self::Operation(operation) => operation.operands.iter().collect(),
            Self::System(system) => system.parts.iter().map(|(_, part)| part).collect(),
        }
    }

    /// The same, each with its name. An operand has that of what it uses.
    pub(crate) fn named_parts(&self) -> Vec<(&Text, &Part)> {
        match self {
            Self::System(system) => system.parts.iter().map(|(name, part)| (name, part)).collect(),
            _ => self.parts().into_iter().map(|operand| (&operand.uses, operand)).collect(),
        }
    }

    /// Each name of a port or a wire that it has as text, wherever it stands.
    pub(crate) fn port_texts(&self) -> impl Iterator<Item = &Text> {
        let own: Vec<&Text> = match self {
            Self::Component(it) => {
                let keys = it.sorts.iter().map(|(key, _)| key).chain(it.units.iter().map(|(key, _)| key));
                let keys = keys.chain(it.modes.iter().map(|(key, _)| key));
                it.inputs.iter().chain(&it.outputs).chain(&it.delayed).chain(keys).collect()
            }
            Self::System(system) => system.outputs.iter().flatten().collect(),
            Self::Operation(operation) => operation.additional_inputs.iter().collect(),
            Self::Ready(_) | Self::Timed(_) => Vec::new(),
        };
        own.into_iter().chain(self.uses().flat_map(|part| &part.wires).flat_map(|(port, wire)| [port, wire]))
    }

    /// Its text that decides which ports, wires and parts there are: each `for`, and names with indices to work out.
    pub(crate) fn indexed(&self) -> impl Iterator<Item = &Text> {
        let names = self.port_texts().filter(|name| has_index(name.as_str()));
        self.uses().filter_map(|part| part.repeat.as_ref()).chain(names)
    }

    /// The specification of a system that names one.
    pub(crate) fn specification(&self) -> Option<&Part> {
        if let Self::System(system) = self { system.refines.as_ref() } else { None }
    }

    /// Every use that it makes of another definition: its parts, and then its specification.
    pub(crate) fn uses(&self) -> impl Iterator<Item = &Part> {
        self.parts().into_iter().chain(self.specification())
    }

    /// The constraints and the definitions that it has as text.
    pub(crate) fn constraints(&self) -> impl Iterator<Item = &Text> {
        let lists: [&[Text]; 2] = match self {
            Self::Component(component) => [&component.assume, &component.guarantee],
            Self::System(system) => [&system.assume, &[]],
            Self::Ready(_) | Self::Timed(_) | Self::Operation(_) => [&[], &[]],
        };
        let defined = if let Self::Component(component) = self { &component.define[..] } else { &[] };
        defined.iter().map(|(_, expression)| expression).chain(lists.into_iter().flatten())
    }

    /// All its text in the constraint language: defaults, constraints, and the values that it gives to what it uses.
    pub(crate) fn expressions(&self) -> impl Iterator<Item = &Text> {
        let defaults = self.params().iter().map(|(_, default)| default);
        let given = self.uses().flat_map(|part| &part.params);
        defaults.chain(self.constraints()).chain(given.map(|(_, value)| value))
    }

    pub(crate) fn params(&self) -> &[(Text, Text)] {
        match self {
            Self::Component(component) => &component.params,
            Self::Ready(_) | Self::Timed(_) => &[],
            Self::Operation(operation) => &operation.params,
            Self::System(system) => &system.params,
        }
    }

    pub(crate) fn params_mut(&mut self) -> Option<&mut Bindings> {
        match self {
            Self::Component(component) => Some(&mut Arc::make_mut(component).params),
            Self::Ready(_) | Self::Timed(_) => None,
            Self::Operation(operation) => Some(&mut operation.params),
            Self::System(system) => Some(&mut system.params),
        }
    }
}

impl From<Component> for Definition {
    fn from(mut component: Component) -> Self {
        Self {
            description: component.description.take(),
            body: Body::Component(Arc::new(component)),
            parsed_from: None,
        }
    }
}

impl From<System> for Definition {
    fn from(mut system: System) -> Self {
        Self { description: system.description.take(), body: Body::System(system), parsed_from: None }
    }
}

impl From<Operation> for Definition {
    fn from(mut operation: Operation) -> Self {
        Self { description: operation.description.take(), body: Body::Operation(operation), parsed_from: None }
    }
}

impl<T: Theory> From<Contract<T>> for Definition {
    fn from(contract: Contract<T>) -> Self {
        Self { description: None, body: Body::Ready(Arc::new(contract)), parsed_from: None }
    }
}

#[doc(hidden)]
impl From<TimedContract> for Definition {
    fn from(contract: TimedContract) -> Self {
        Self { description: None, body: Body::Timed(contract), parsed_from: None }
    }
}
