//! The heuristic truck tour, and the cuts for its proof.

use pyo3::prelude::*;

use crate::errors::value_error;
use crate::instance::Instance;
use crate::watch::{control, watch};

#[pyfunction]
pub fn tour(py: Python<'_>, instance: &Instance, time_limit: Option<f64>) -> PyResult<Vec<usize>> {
    let control = control(time_limit);
    let work = || fstsp_core::tour::solve(&instance.0, &control);
    let (tour, raised) = watch(py, &control, |_| Ok(()), work)?;
    raised.map_or(Ok(tour), Err)
}

#[pyfunction]
pub fn subtours(size: u16, roads: Vec<(usize, usize, f64)>) -> PyResult<Vec<Vec<usize>>> {
    let size = usize::from(size);
    if roads.iter().any(|road| road.0.max(road.1) >= size) {
        return Err(value_error("a road leads to an unknown node"));
    }
    Ok(fstsp_core::tour::subtours(size, &roads))
}
