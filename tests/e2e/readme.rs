//! The README's commands work as they are written.

use std::fs;

use rekindle_tests::root;

use crate::sandbox;

#[test]
fn every_command_succeeds() {
    let readme = fs::read_to_string(root().join("README.md")).unwrap();
    let blocks = readme.split("```sh\n").skip(1).filter_map(|rest| rest.split("```").next());
    let sandbox = sandbox();
    std::os::unix::fs::symlink(root().join("samples"), sandbox.path("samples")).unwrap();
    let mut ran = 0;
    for line in blocks.flat_map(str::lines) {
        let words: Vec<_> = line.split_whitespace().take_while(|word| *word != "#").collect();
        match words[..] {
            ["rekindle", ref arguments @ ..] | ["cargo", "run", "--", ref arguments @ ..] => {
                sandbox.rekindle(&arguments.join(" ")).success();
                if let [.., "-o", output] = arguments {
                    assert!(sandbox.path(output).exists(), "{line}");
                }
                ran += 1;
            }
            // `.ci/install-test` does a whole installation.
            ["cargo", "install", "--locked", "--path", folder] => {
                assert!(root().join(folder).join("src/main.rs").exists(), "{line}");
            }
            [] | ["cargo", "test", "--workspace"] => {}
            _ => panic!("this test does not know how to try `{line}`"),
        }
    }
    assert!(ran >= 4, "only {ran} commands were found");
}
