mod buses;
mod inputs;
mod refusals;
mod several_grids;
mod single_grid;
