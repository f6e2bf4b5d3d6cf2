"""The data files of statistical packages: Stata, SAS, SPSS and R."""
