site_name: fmssim
theme:
  name: readthedocs
  highlightjs: false  # Pygments highlights the code, so the site works offline
  navigation_depth: 3
extra_css: [manual.css]
nav:
  - Overview: index.md
  - Tutorial:
      - Questions about a cell: tutorial.md
  - How-to guides:
      - Describe your own cell: own-cell.md
      - Compare settings with a sweep: run-sweep.md
      - Measure the cost of an assumption: assumptions.md
      - Decide what to buy: advice.md
      - Re-plan after a disruption: replanning.md
      - Make reports: reports.md
      - Use fmssim from Python: python.md
      - Check another program's schedule: verify-schedule.md
      - Prove that a plan is optimal: prove-optimum.md
      - Run a benchmark: run-benchmarks.md
      - Run on a cluster: run-cluster.md
  - "Reference: input":
      - Scenario keys: scenario.md
      - Overriding scenario keys: overrides.md
      - Example and random scenarios: examples.md
      - Input tables: files.md
      - How tables are read: tables.md
      - Extra routing columns: routing-columns.md
      - Other routing formats: routing-forms.md
      - Orders and lots: orders.md
      - Dates: dates.md
      - Layouts and distances: layout.md
      - Workbook sheets: workbook.md
      - Schedule tables: schedules.md
      - Limits: limits.md
  - "Reference: interfaces":
      - Command line: cli.md
      - Python API: api.md
      - Sweeps and workers: experiments.md
      - Advice options and results: advice-reference.md
      - Progress records and re-planning: replanning-reference.md
      - Exact solvers: exact.md
      - Output files and JSON: output.md
      - Report contents: report-contents.md
  - "Reference: model":
      - Scheduling constraints: rules.md
      - Kits, magazines and tool life: tooling.md
      - Changeovers, operators, fixtures and buffers: floor.md
      - Executing a plan: execution.md
      - The verifier: verifier.md
      - Statistics: statistics.md
      - Glossary: glossary.md
  - Explanation:
      - The planner: planner.md
      - Local searches: local-search.md
      - The lower bound: bounds.md
      - The exact models: exact-models.md
      - How advice is computed: advice-method.md
      - Benchmark results: benchmark-results.md
      - The paper: paper.md
  - Development:
      - Architecture: architecture.md
      - Contributing: contributing.md
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            heading_level: 3
            members: false
            separate_signature: true
            show_bases: false
            show_labels: false
            show_root_heading: true
            show_source: false
            docstring_section_style: list
            docstring_options: {returns_multiple_items: false}
markdown_extensions:
  - pymdownx.highlight: {noclasses: true}
  - pymdownx.superfences  # for blocks with a title
validation:
  anchors: warn
  omitted_files: warn
