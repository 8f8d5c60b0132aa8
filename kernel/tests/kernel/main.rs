//! Every engine against `plain`, and `plain` against the equations.

mod pricing;
