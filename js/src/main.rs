//! Writes the JavaScript bindings for a module. It is `wasm-bindgen`'s own code, so its version
//! always matches the library's, and nothing need be installed.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, module, folder]: [String; 3] = Vec::from_iter(std::env::args())
        .try_into()
        .map_err(|_| "give a module, and a folder for its bindings")?;
    let mut bindgen = wasm_bindgen_cli_support::Bindgen::new();
    bindgen.input_path(module).web(true)?.omit_default_module_path(true);
    Ok(bindgen.remove_name_section(true).generate(folder)?)
}
