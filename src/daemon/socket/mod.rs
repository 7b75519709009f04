//! What travels on the netlist socket, and the sender's end of it. docs/formats.md specifies the protocol.

pub(super) mod address;
mod package;
pub(super) mod protocol;
pub mod push;
mod pushed;
mod send;

pub(super) use pushed::Pushed;
