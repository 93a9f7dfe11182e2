site_name: fmssim
theme: readthedocs
nav:
  - index.md
  - Tutorial: tutorial.md
  - How to:
      - Lift the paper's assumptions: assumptions.md
      - Keep a cell in one workbook: workbook.md
      - Plan again from what has happened: replanning.md
      - Check another program's schedule: schedules.md
      - Sweep and use a cluster: experiments.md
      - Decide what to buy: advice.md
      - Make reports: reports.md
      - Prove an optimum: exact.md
      - Run a benchmark: run-benchmarks.md
  - Reference:
      - Scenarios: scenario.md
      - Overriding keys: overrides.md
      - Example and random scenarios: examples.md
      - Files: files.md
      - How tables are read: tables.md
      - A routing's columns: routing-columns.md
      - Other forms of routing: routing-forms.md
      - Orders and lots: orders.md
      - Dates and calendars: dates.md
      - Layouts: layout.md
      - Command line: cli.md
      - Output files and JSON: output.md
      - Python: python.md
      - Rules of the floor: rules.md
      - Kits, magazines and tool life: tooling.md
      - Changeovers, operators, fixtures and places: floor.md
      - Executing a plan: execution.md
      - The verifier: verifier.md
      - Statistics and the verifier: statistics.md
      - Limits: limits.md
      - Glossary: glossary.md
  - How it works:
      - Architecture: architecture.md
      - The planner: planner.md
      - The lower bound: bounds.md
      - The paper: paper.md
      - Benchmark results: benchmark-results.md
  - Contributing: contributing.md
markdown_extensions:  # for blocks with a title
  - pymdownx.highlight
  - pymdownx.superfences
validation:
  anchors: warn
  omitted_files: warn
