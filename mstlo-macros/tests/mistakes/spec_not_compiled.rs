mstlo::include_spec!("incubator");

fn main() {}
