# The manual as a site: `mkdocs serve`, or `mkdocs build` into target/site.
site_name: glprs
site_dir: target/site
strict: true
hooks: [scripts/manual.py]
theme:
  name: readthedocs
  # It would be fetched from another site.
  highlightjs: false
markdown_extensions:
  - toc: { permalink: true }
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
