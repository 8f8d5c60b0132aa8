//! The TypeScript declarations of the JSON that the pages read. Each crate that writes such JSON includes this file
//! in its unit tests, because its types derive [`TS`] only there.

use std::collections::BTreeMap;
use std::path::Path;
use std::{env, fs};

use ts_rs::{Config, TS, TypeVisitor};

/// Some types and all that they hold, by name.
#[derive(Default)]
pub(crate) struct Declarations(BTreeMap<String, String>);

impl Declarations {
    pub(crate) fn with<T: TS + 'static>(mut self) -> Self {
        self.visit::<T>();
        self
    }

    /// Compares them with a file of `web/assets/types`. With `UPDATE_TYPES=1` it writes that file first.
    pub(crate) fn assert_match(self, file: &str) {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../web/assets/types").join(file);
        let command = format!("UPDATE_TYPES=1 cargo test --package {} --lib", env!("CARGO_PKG_NAME"));
        let mut text = format!("// Written from the Rust types by `{command}`.\n");
        for declaration in self.0.values() {
            text.push('\n');
            text.extend(declaration.lines().flat_map(|line| [line.trim_end(), "\n"]));
        }
        if env::var_os("UPDATE_TYPES").is_some() {
            fs::write(&path, &text).unwrap();
        }
        assert!(fs::read_to_string(&path).unwrap() == text, "web/assets/types/{file} is stale: run `{command}`");
    }
}

impl TypeVisitor for Declarations {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        // `JSON.parse` gives a number for a `u64` too.
        let config = Config::new().with_large_int("number");
        // Numbers, lists and the like have no path, and need no declaration.
        if T::output_path().is_some() {
            self.0.insert(T::ident(&config), format!("{}export {}", T::docs().unwrap_or_default(), T::decl(&config)));
            T::visit_dependencies(self);
        }
    }
}
