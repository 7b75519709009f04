//! The designer's text: the preprocessor, the syntax tree, and questions about the source.

pub mod lexer;
pub mod preprocess;
pub mod recent_trees;
pub mod signed_indices;
pub mod syntax;
pub mod tree;
pub mod unit;
