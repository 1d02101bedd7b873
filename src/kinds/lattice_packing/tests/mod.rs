mod convex;
mod non_convex;
mod refusals;
mod sheet;
mod support;
