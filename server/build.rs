fn main() {
    // A file that is added to an embedded folder must rebuild the executable too.
    for folder in ["../migrations", "../lines", "../static"] {
        println!("cargo::rerun-if-changed={folder}");
    }
}
