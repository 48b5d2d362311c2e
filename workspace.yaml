# `dagster dev` loads the study in CDCM_STUDY, or else the example, and keeps outputs in CDCM_OUT, or else ./out.
load_from:
  - python_module:
      module_name: cdcm_pipeline.orchestration.definitions
      working_directory: .
