"""The Celery application of a worker: `celery -A cdcm_pipeline.orchestration.worker worker`."""

import os

from dagster_celery.make_app import make_app

from cdcm_pipeline.orchestration.study import BROKER_VARIABLE

app = make_app({"broker": os.environ[BROKER_VARIABLE], "backend": os.environ[BROKER_VARIABLE]})
