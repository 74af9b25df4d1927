//! The column path, on every instruction set that this processor has.

mod agreement;
mod blocks;
mod corpus;
mod interface;
mod moving;
mod oracle;
mod refusals;
