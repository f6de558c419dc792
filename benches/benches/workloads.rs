//! Every workload, under criterion. Pass a name to run one family: `cargo bench -p pacti-benches -- mission`.

use std::cell::LazyCell;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion};

fn main() {
    let quick = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(300));
    let mut criterion = quick.measurement_time(Duration::from_secs(1)).configure_from_args();
    for family in pacti_benches::FAMILIES {
        let mut group = criterion.benchmark_group(family.name);
        for &size in family.sizes {
            let operation = LazyCell::new(|| (family.build)(size));
            group.bench_function(BenchmarkId::from_parameter(size), |bencher| bencher.iter(&**operation));
        }
        group.finish();
    }
    criterion.final_summary();
}
