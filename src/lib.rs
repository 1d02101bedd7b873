//! Tilewright: a job service for 2D layout problems.

mod geometry;
mod solvers;
