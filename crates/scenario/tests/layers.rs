//! The folders of this crate depend one way.

use std::path::Path;

/// Each may use only those before it.
const LAYERS: [&str; 12] = [
    "warning",
    "limits",
    "spec",
    "data",
    "model",
    "diagnose",
    "check",
    "run",
    "ladder",
    "folder",
    "recording",
    "methods",
];

fn text_of(path: &Path) -> String {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| text_of(&entry.unwrap().path())).collect(),
        Err(_) => std::fs::read_to_string(path.with_extension("rs")).unwrap(),
    }
}

#[test]
fn no_folder_uses_a_later_one() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    assert_eq!(std::fs::read_dir(&source).unwrap().count(), LAYERS.len() + 1);
    for (rank, layer) in LAYERS.into_iter().enumerate() {
        let text = text_of(&source.join(layer));
        for path in text.split("crate::").skip(1) {
            let used = path.split(|c: char| !c.is_ascii_lowercase()).next().unwrap();
            assert!(LAYERS[..rank].contains(&used), "{layer} uses `{used}`");
        }
        assert!(
            ["model", "methods"].contains(&layer) || !text.contains("impl Scenario"),
            "{layer}"
        );
    }
}
