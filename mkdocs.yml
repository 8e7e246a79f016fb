site_name: xtrace
site_description: Watch a TRACE network recognize real speech
site_dir: build/site
use_directory_urls: false
strict: true
theme:
  name: readthedocs
  highlightjs: false  # it would be fetched from another site
  navigation_depth: 2
extra_css: [site.css]
plugins: [search]
hooks: [tools/site_hooks.py]  # the order of the pages comes from docs/index.md
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
