title: Heart Sounds, Checked
author: the pcglib authors
copyright: "2026"
only_build_toc_files: true
execute:
  execute_notebooks: "off"  # `pcg build` runs them first, side by side
parse:
  myst_enable_extensions: [dollarmath, amsmath, deflist]
sphinx:
  extra_extensions: [sphinx-mathjax-offline, sphinx.ext.autodoc, sphinx.ext.napoleon]
  config:
    myst_heading_anchors: 3
    nb_render_markdown_format: myst
    nb_merge_streams: true
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    html_favicon: _static/pcg-icon.svg  # `pcg build` supplies it
    html_theme_options:  # these replace whatever a section `html` would set
      extra_footer: "For teaching, not diagnosis. Text: CC BY 4.0. Code: MIT."
      navigation_with_keys: false
    # The rest is for the API pages.
    autodoc_default_options:
      members: true
      member-order: bysource
      no-value: true
      # A module that forwards a released name gets an `__all__` which lists its imports too.
      # Where a module has its own `__all__`, the directive says `:no-ignore-module-all:`.
      ignore-module-all: true
      exclude-members: >-  # scikit-learn adds these to its estimators
        set_fit_request, set_predict_request, set_predict_proba_request, set_score_request,
        set_transform_request
    autodoc_typehints: none  # the docstrings give the types in words
    autodoc_preserve_defaults: true  # a long default shows as its name
    autodoc_inherit_docstrings: false
    add_module_names: false  # the heading names the module
    toc_object_entries_show_parents: hide
    default_role: literal  # `name` is code, as in Markdown
    napoleon_google_docstring: false
    napoleon_use_param: false
    napoleon_use_rtype: false
    napoleon_custom_sections: [[Attributes, params_style], [Raises, params_style]]
    nitpick_ignore_regex: [["py:.*", ".*"]]  # other libraries' types have no page here
    suppress_warnings:
      - myst.domains  # Jupyter Book's default
      # Autodoc finds a re-exported constant only in its private module, which a later release may
      # move. A reader's copy must build even then. The tests check the book's own directives.
      - autodoc.import_object
