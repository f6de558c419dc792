//! What a design file says, with no theory chosen yet, and the builders that say the same in Rust.

use std::any::Any;
use std::fmt::{Debug, Display};
use std::sync::Arc;

use pacti_core::theory::Notation;
use pacti_core::{Contract, Portable, Role, Sort, Theory};

use crate::place::Text;
use crate::stage::check::Ports;

/// Names, each with an expression or another name.
pub(crate) type Bindings = Vec<(Text, Text)>;

fn texts(items: impl IntoIterator<Item: AsRef<str>>) -> impl Iterator<Item = Text> {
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
    pub(crate) inputs: Vec<Text>,
    pub(crate) outputs: Vec<Text>,
    pub(crate) sorts: Vec<(Text, Sort)>,
    pub(crate) params: Bindings,
    pub(crate) assume: Vec<Text>,
    pub(crate) guarantee: Vec<Text>,
}

impl Component {
    /// A contract with no ports and no constraints.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds inputs.
    pub fn inputs(mut self, names: impl IntoIterator<Item: AsRef<str>>) -> Self {
        self.inputs.extend(texts(names));
        self
    }

    /// Adds outputs.
    pub fn outputs(mut self, names: impl IntoIterator<Item: AsRef<str>>) -> Self {
        self.outputs.extend(texts(names));
        self
    }

    /// Gives a port a sort other than real.
    pub fn sort(mut self, port: &str, sort: Sort) -> Self {
        self.sorts.push((Text::new(port), sort));
        self
    }

    /// Declares a parameter. Its default is a number, or an expression in the other parameters.
    pub fn param(mut self, name: &str, default: impl Display) -> Self {
        bind(&mut self.params, name, Text::new(default.to_string()));
        self
    }

    /// Adds an assumption.
    pub fn assume(mut self, constraint: impl AsRef<str>) -> Self {
        self.assume.push(Text::new(constraint));
        self
    }

    /// Adds a guarantee.
    pub fn guarantee(mut self, constraint: impl AsRef<str>) -> Self {
        self.guarantee.push(Text::new(constraint));
        self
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
    pub(crate) wires: Bindings,
    pub(crate) params: Bindings,
}

impl Part {
    /// A use of the contract or system `name`, each port on the wire of its own name.
    pub fn of(name: &str) -> Self {
        Self::named(Text::new(name))
    }

    pub(crate) fn named(uses: Text) -> Self {
        Self { uses, wires: Vec::new(), params: Vec::new() }
    }

    /// Joins a port to a wire.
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
    pub fn assume(mut self, constraint: impl AsRef<str>) -> Self {
        self.assume.push(Text::new(constraint));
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
    pub(crate) operator: Operator,
    pub(crate) operands: Vec<Part>,
    pub(crate) params: Bindings,
    pub(crate) additional_inputs: Vec<Text>,
}

impl Operation {
    fn new(operator: Operator, operands: impl IntoIterator<Item: Into<Part>>) -> Self {
        let operands = operands.into_iter().map(Into::into).collect();
        Self { operator, operands, params: Vec::new(), additional_inputs: Vec::new() }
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

    /// Declares a parameter for the operands' own to be set from, as [`Component::param`] does.
    pub fn param(mut self, name: &str, default: impl Display) -> Self {
        bind(&mut self.params, name, Text::new(default.to_string()));
        self
    }
}

/// A contract of some theory. Any other theory lowers the trees of its terms.
pub(crate) trait Ready: Any + Debug + Send + Sync {
    fn theory(&self) -> &'static str;

    fn to_portable(&self) -> Option<Portable>;

    fn to_component(&self) -> Component;

    fn ports(&self) -> Ports;

    fn port_names(&self) -> Vec<&str>;
}

impl<T: Theory> Ready for Contract<T> {
    fn theory(&self) -> &'static str {
        T::NAME
    }

    fn to_portable(&self) -> Option<Portable> {
        Portable::of(self)
    }

    fn ports(&self) -> Ports {
        Ports::of(self)
    }

    fn port_names(&self) -> Vec<&str> {
        self.vars().map(|var| var.name()).collect()
    }

    fn to_component(&self) -> Component {
        let sorted = self.vars().filter(|var| var.sort() != Sort::Real);
        Component {
            inputs: texts(self.inputs().iter().map(|var| var.name())).collect(),
            outputs: texts(self.outputs().iter().map(|var| var.name())).collect(),
            sorts: sorted.map(|var| (Text::new(var.name()), var.sort())).collect(),
            params: Vec::new(),
            assume: texts(self.write(Role::Assumption, Notation::Exact)).collect(),
            guarantee: texts(self.write(Role::Guarantee, Notation::Exact)).collect(),
        }
    }
}

/// What a name in a [`Design`](crate::Design) stands for. It is made from a [`Component`], a
/// [`System`], an [`Operation`], or a [`Contract`] of any theory.
#[derive(Debug, Clone)]
pub struct Definition(pub(crate) Body);

#[derive(Debug, Clone)]
pub(crate) enum Body {
    Component(Arc<Component>),
    Ready(Arc<dyn Ready>),
    Operation(Operation),
    System(System),
}

impl Body {
    /// The parts of a system, or the operands of an operation.
    pub(crate) fn parts(&self) -> Vec<&Part> {
        match self {
            Self::Component(_) | Self::Ready(_) => Vec::new(),
            Self::Operation(operation) => operation.operands.iter().collect(),
            Self::System(system) => system.parts.iter().map(|(_, part)| part).collect(),
        }
    }

    /// The specification of a system that names one.
    pub(crate) fn specification(&self) -> Option<&Part> {
        if let Self::System(system) = self { system.refines.as_ref() } else { None }
    }

    /// Every use that it makes of another definition: its parts, and then its specification.
    pub(crate) fn uses(&self) -> impl Iterator<Item = &Part> {
        self.parts().into_iter().chain(self.specification())
    }

    /// The constraints that it has as text.
    pub(crate) fn constraints(&self) -> impl Iterator<Item = &Text> {
        let lists: [&[Text]; 2] = match self {
            Self::Component(component) => [&component.assume, &component.guarantee],
            Self::System(system) => [&system.assume, &[]],
            Self::Ready(_) | Self::Operation(_) => [&[], &[]],
        };
        lists.into_iter().flatten()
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
            Self::Ready(_) => &[],
            Self::Operation(operation) => &operation.params,
            Self::System(system) => &system.params,
        }
    }

    pub(crate) fn params_mut(&mut self) -> Option<&mut Bindings> {
        match self {
            Self::Component(component) => Some(&mut Arc::make_mut(component).params),
            Self::Ready(_) => None,
            Self::Operation(operation) => Some(&mut operation.params),
            Self::System(system) => Some(&mut system.params),
        }
    }
}

impl From<Component> for Definition {
    fn from(component: Component) -> Self {
        Self(Body::Component(Arc::new(component)))
    }
}

impl From<System> for Definition {
    fn from(system: System) -> Self {
        Self(Body::System(system))
    }
}

impl From<Operation> for Definition {
    fn from(operation: Operation) -> Self {
        Self(Body::Operation(operation))
    }
}

impl<T: Theory> From<Contract<T>> for Definition {
    fn from(contract: Contract<T>) -> Self {
        Self(Body::Ready(Arc::new(contract)))
    }
}
