//! What Windows does its own way.
#![cfg(windows)]

use crate::common::Scratch;

#[test]
fn wildcards_are_expanded_in_a_list_of_files_and_nowhere_else() {
    let dir = Scratch::with_key("key");
    std::fs::create_dir(dir.path("d[1]")).unwrap();
    dir.write("d[1]/a.pem", dir.read("key"));
    dir.write("d[1]/b.PEM", include_bytes!("../fixtures/stored/key.pem"));
    dir.write("d[1]/c.txt", "no key");
    for pattern in ["d[1]/*.pem", "d[1]\\?.pem"] {
        assert_eq!(dir.rsakit(&format!("check {pattern}")).text().matches(": ok").count(), 2);
    }
    let set = dir.rsakit("pubkey d[1]/*.pem --format jwks").text();
    assert_eq!(set.matches("\"kty\"").count(), 2);
    assert!(dir.rsakit("check *.none").fails(2).contains("*.none"));
    dir.rsakit("encrypt -k key -m k* -o sealed").bytes();
    assert_eq!(dir.rsakit("decrypt -k key sealed").text(), "k*");
}

#[test]
fn a_read_only_key_stays_and_no_copy_of_it_is_left() {
    let dir = Scratch::with_key("key");
    let (old, usual) = (dir.read("key"), dir.path("key").metadata().unwrap().permissions());
    let mut locked = usual.clone();
    locked.set_readonly(true);
    std::fs::set_permissions(dir.path("key"), locked).unwrap();
    let refused = dir.rsakit("keygen -b 512 --allow-weak -o key --force");
    std::fs::set_permissions(dir.path("key"), usual).unwrap();
    assert!(refused.fails(2).contains("read-only"));
    assert_eq!((dir.read("key"), dir.list(".").len()), (old, 2));
}

#[test]
fn a_device_is_written_in_place_and_no_input_is_replaced_under_another_spelling() {
    let dir = Scratch::with_key("key");
    dir.rsakit("pubkey key -o NUL").bytes();
    assert!(dir.rsakit("pubkey key -o .\\KEY --force").fails(2).contains("destroy an input"));
    assert_eq!(dir.list("."), ["key", "key.pub"]);
}
