"""Runs of openEMS, a time-domain solver that is a program of its own."""
