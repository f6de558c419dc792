//! Seeded workloads, shared by the criterion benchmarks and the comparison with other tools.

pub mod cascades;
pub mod catalogue;
pub mod polyhedra;
pub mod systems;

use std::num::NonZero;

use pacti_core::{Assembly, Budget, Contract, Theory, Var};
use pacti_poly::{Linear, Poly};
use polyhedra::Shape;

/// The sizes, in variables, at which projection and redundancy removal are measured.
pub const SIZES: [usize; 5] = [5, 10, 20, 50, 100];

/// An operation, with its input built. It returns the number of terms in its result.
pub type Operation = Box<dyn Fn() -> usize>;

/// A family of workloads.
pub struct Family {
    /// Its name.
    pub name: &'static str,
    /// The sizes that are measured.
    pub sizes: &'static [usize],
    /// Builds the workload of a size.
    pub build: fn(usize) -> Operation,
}

fn terms(contract: &Contract<Poly>) -> usize {
    contract.assumptions().len() + contract.guarantees().len()
}

fn composing(parts: Vec<Contract<Poly>>, keep_all: bool) -> Operation {
    let keep: Vec<Var> = parts.iter().flat_map(Contract::outputs).filter(|_| keep_all).cloned().collect();
    Box::new(move || terms(Assembly::new(&parts).compose(&keep, &Budget::default()).expect("it composes").contract()))
}

fn dividing(width: usize) -> Operation {
    let (top, part) = systems::top_and_part(width);
    Box::new(move || terms(top.quotient(&part, &[], &Budget::default()).expect("it has a quotient").contract()))
}

fn projecting((rows, hidden): (Vec<Linear>, Vec<Var>)) -> Operation {
    Box::new(move || {
        let relaxed = Poly::relax(&rows, &[], &|var| hidden.contains(var), &Budget::default());
        relaxed.ok().flatten().filter(|relaxed| relaxed.exact).expect("it has an exact projection").terms.len()
    })
}

fn reducing(rows: Vec<Linear>) -> Operation {
    Box::new(move || Poly::reduce(&rows, &[], &Budget::default()).ok().flatten().expect("it has a point").len())
}

/// All the workloads.
pub const FAMILIES: [Family; 19] = [
    Family { name: "compose", sizes: &[1, 3], build: |width| composing(systems::stages(width), false) },
    Family { name: "quotient", sizes: &[1, 3], build: dividing },
    Family { name: "mission", sizes: &[5, 20, 50, 100, 200], build: |steps| composing(systems::mission(steps), true) },
    Family {
        name: "navigation",
        sizes: &[62, 250, 1000],
        build: |vars| composing(systems::navigation(vars.div_ceil(15)), true),
    },
    Family { name: "chain", sizes: &[500, 5000, 50_000], build: |parts| composing(systems::chain(parts), false) },
    Family { name: "ladder", sizes: &[500, 5000, 50_000], build: |parts| composing(systems::ladder(parts), false) },
    Family { name: "tree", sizes: &[500, 5000, 50_000], build: |parts| composing(systems::tree(parts), false) },
    Family { name: "equations", sizes: &[100, 1000], build: |count| composing(systems::equations(count), false) },
    Family { name: "pipeline", sizes: &[100, 1000, 10_000], build: cascades::proving },
    Family {
        name: "cascade-register",
        sizes: &cascades::SIZES,
        build: |stages| cascades::composing(cascades::REGISTER, stages),
    },
    Family {
        name: "cascade-mean",
        sizes: &[2, 5, 10, 20, 50],
        build: |stages| cascades::composing(cascades::MEAN, stages),
    },
    Family { name: "cascade-noisy", sizes: &[2, 5, 10], build: |stages| cascades::composing(cascades::NOISY, stages) },
    Family { name: "catalogue-check", sizes: &[10, 1000], build: catalogue::checking },
    Family { name: "catalogue-serial", sizes: &[10, 1000], build: |rows| catalogue::searching(rows, NonZero::new(1)) },
    Family { name: "catalogue", sizes: &[10, 1000], build: |rows| catalogue::searching(rows, None) },
    Family {
        name: "project-sparse",
        sizes: &SIZES,
        build: |vars| projecting(polyhedra::to_project(Shape::Sparse, vars)),
    },
    Family {
        name: "project-dense",
        sizes: &SIZES,
        build: |vars| projecting(polyhedra::to_project(Shape::Dense, vars)),
    },
    Family { name: "reduce-sparse", sizes: &SIZES, build: |vars| reducing(polyhedra::to_reduce(Shape::Sparse, vars)) },
    Family { name: "reduce-dense", sizes: &SIZES, build: |vars| reducing(polyhedra::to_reduce(Shape::Dense, vars)) },
];

#[cfg(test)]
mod tests {
    #[test]
    fn the_smallest_workload_of_each_family_has_a_result() {
        for family in super::FAMILIES {
            assert!((family.build)(family.sizes[0])() > 0, "{}", family.name);
        }
    }
}
