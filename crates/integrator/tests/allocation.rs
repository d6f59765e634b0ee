//! Steps must not allocate.

mod common;

use kovaton_integrator::{Compute, Integrator};

#[test]
fn steps_do_not_allocate() {
    let (problem, initial) = common::collision(4000);
    for (problem, stepping) in common::setups(problem) {
        let mut integrator =
            Integrator::new(&problem, stepping, Compute::default(), &initial).unwrap();
        let stepped =
            allocation_counter::measure(|| assert!(integrator.advance(1.0, u64::MAX).unwrap()));
        assert_eq!(stepped.count_total, 0, "{stepping:?}");
        assert!(allocation_counter::measure(|| drop(integrator.state())).count_total > 0);
    }
}
