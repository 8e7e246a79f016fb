"""The public Python API, which `xtrace` itself exports. Every other module may change."""
