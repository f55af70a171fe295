"""Read a user's table from a workbook, a text file or a DataFrame. No formula of the paper is here.

Start with tables, which gives the order of the steps. grids and workbooks give the cells,
table_header finds the columns, table_rows sorts the rows, and number_format reads the numbers.
policies and policy_file then turn such a table into a policy. labels reads a Series or a mapping.
"""
