//! The files of defines that others use without including them.
//!
//! Such a file must be compiled first. So its macros also hold in an `` `ifdef ``, which on its own shows no need for them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// By absolute path, each with the folder that holds it and all files that are known to use it.
#[derive(Clone, Debug, Default)]
pub struct Lenders(BTreeMap<PathBuf, PathBuf>);

impl Lenders {
    pub fn add(&mut self, lender: &Path, user: &Path) {
        let folder = self.0.entry(lender.to_owned()).or_insert(lender.to_owned());
        while !user.starts_with(&folder) && folder.pop() {}
    }

    /// Those that are compiled before a file. Another design in the same tree has its own.
    pub fn of(&self, file: &Path) -> Vec<PathBuf> {
        let serves =
            |(lender, folder): &(&PathBuf, &PathBuf)| *lender != file && file.starts_with(folder);
        let lenders = self.0.iter().filter(serves);
        lenders.map(|(lender, _)| lender.clone()).collect()
    }
}
