"""What `workspace.yaml` loads: the study in CDCM_STUDY, or else the example, with outputs in CDCM_OUT."""

from cdcm_pipeline.orchestration.jobs import definitions_of
from cdcm_pipeline.orchestration.study import Study

defs = definitions_of(Study.from_environment())
