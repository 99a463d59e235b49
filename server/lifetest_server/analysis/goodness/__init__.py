"""Tests of fit whose p-values hold under fitting and censoring."""
