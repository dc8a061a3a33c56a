"""`trialsql init`: study.yaml for the data that a folder holds, and the ready specs that fit it."""

from trialsql.starter.study import WAITING, start_study

__all__ = ["WAITING", "start_study"]
