"""Guided lessons. Each is a TOML file, here or in the folders that AMBUSIM_LESSONS names."""

from .reading import FOLDERS_VARIABLE, Lesson, Step, lesson_files, read_lesson, scenario_of

__all__ = ["FOLDERS_VARIABLE", "Lesson", "Step", "lesson_files", "read_lesson", "scenario_of"]
