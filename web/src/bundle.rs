//! Joins ES modules into one script, for the report.
//!
//! A browser loads each module from an address of its own, and the report is a single file. An import map of `data:`
//! addresses would get around that, but its security policy would then have to admit any such script. A bundler would
//! add a tool to the build. So each module becomes a function here, which keeps its names apart and returns its exports:
//!
//! ```text
//! import { byId } from "../common/dom.js";      modules["report/data.js"] = (() => {
//! export const plan = read(byId("plan"));       const { byId } = modules["common/dom.js"];
//!                                               const plan = read(byId("plan"));
//!                                               return { plan };
//!                                               })();
//! ```
//!
//! That means the same as the modules do if an import takes one line, no export is assigned again, and no imports form
//! a cycle. Anything else panics. The modules are constants of the program, so a unit test meets every such panic.

/// The declarations that may follow `export`. `let` is not among them, since an importer gets a copy of the value.
const DECLARATIONS: [&str; 4] = ["const ", "function ", "async function ", "class "];

/// The module at `entry`, after all that it imports. `files` has each module's path and text.
pub(crate) fn bundle(entry: &str, files: &[(&str, &str)]) -> String {
    let mut modules = Vec::new();
    add(entry, files, &[], &mut modules);
    modules.into_iter().fold("const modules = {};\n".into(), |script, (_, module)| script + &module)
}

/// Adds a module's path and script to `modules`, after its imports. `importers` lead from the entry to it.
fn add(path: &str, files: &[(&str, &str)], importers: &[&str], modules: &mut Vec<(String, String)>) {
    if modules.iter().any(|(known, _)| known == path) {
        return;
    }
    assert!(!importers.contains(&path), "{path} is in a cycle of imports");
    let (_, text) = files.iter().find(|file| file.0 == path).unwrap_or_else(|| panic!("{path} is not listed"));

    let (mut body, mut exports) = (format!("modules[\"{path}\"] = (() => {{\n"), Vec::new());
    for line in text.lines() {
        let unsupported = || -> ! { panic!("{path} cannot be bundled: {line}") };
        if let Some(import) = line.strip_prefix("import ") {
            let (names, source) = parse_import(import, path).unwrap_or_else(|| unsupported());
            add(&source, files, &[importers, &[path]].concat(), modules);
            body += &format!("const {names} = modules[\"{source}\"];");
        } else if let Some(declaration) = line.strip_prefix("export ") {
            exports.push(declared_name(declaration).unwrap_or_else(|| unsupported()));
            body += declaration;
        } else {
            body += line;
        }
        body.push('\n');
    }
    modules.push((path.into(), format!("{body}return {{ {} }};\n}})();\n", exports.join(", "))));
}

/// The names and the path in `{ a, b } from "./c.js";` or `"./c.js";`. Every module lies one directory below `assets/`.
fn parse_import<'a>(import: &'a str, importer: &str) -> Option<(&'a str, String)> {
    let (names, quoted) = import.split_once(" from ").unwrap_or(("{}", import));
    if !names.starts_with('{') || names.contains(" as ") {
        return None;
    }
    let relative = quoted.strip_prefix('"')?.strip_suffix("\";")?;
    let path = match relative.strip_prefix("./") {
        Some(file) => format!("{}/{file}", importer.split_once('/')?.0),
        None => relative.strip_prefix("../")?.into(),
    };
    Some((names, path))
}

fn declared_name(declaration: &str) -> Option<&str> {
    let rest = DECLARATIONS.iter().find_map(|keyword| declaration.strip_prefix(keyword))?;
    rest.split([' ', '(']).next().filter(|name| name.starts_with(char::is_alphabetic))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_module_runs_once_and_before_its_importers() {
        let files = [
            ("a/page.js", "import { one } from \"../b/one.js\";\nimport \"./part.js\";\nshow(one);"),
            ("a/part.js", "import { one } from \"../b/one.js\";\nexport function two() {}"),
            ("b/one.js", "export const one = 1;"),
        ];
        let expected = r#"const modules = {};
modules["b/one.js"] = (() => {
const one = 1;
return { one };
})();
modules["a/part.js"] = (() => {
const { one } = modules["b/one.js"];
function two() {}
return { two };
})();
modules["a/page.js"] = (() => {
const { one } = modules["b/one.js"];
const {} = modules["a/part.js"];
show(one);
return {  };
})();
"#;
        assert_eq!(bundle("a/page.js", &files), expected);
    }

    #[test]
    fn what_would_change_its_meaning_is_refused() {
        let texts = [
            "export let count = 0;",
            "export default 1;",
            "export const [a, b] = [1, 2];",
            "import * as all from \"./other.js\";",
            "import { a as b } from \"./other.js\";",
            "import {\n  a,\n} from \"./other.js\";",
            "import \"./page.js\";",
            "import \"./missing.js\";",
        ];
        for text in texts {
            let bundled = std::panic::catch_unwind(|| bundle("a/page.js", &[("a/page.js", text), ("a/other.js", "")]));
            assert!(bundled.is_err(), "{text}");
        }
    }
}
