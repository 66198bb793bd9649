"""Reads what others have published: CRF and CRT workbooks, and through `worksheets.files` FAOSTAT's data.

reading      the one entry point: tells these from our own layout
submission   the workbooks of all years -> a Dataset
workbook     one workbook's country, year, warming potentials and sheets
sheets       a sheet's columns and lines, by their labels
workbook_rows  the rows made from one workbook, and what they add up to
livestock, crops, land, land_gases    the background tables -> rows
totals       the sectoral and summary tables -> whatever those rows leave
"""
