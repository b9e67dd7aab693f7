"""From a user's file to a grid of cells, with no idea of what they mean.

files         load the bytes within the limits, unpack and decode them
workbook      a sheet of an xlsx file as lines of text
latex         a LaTeX table as lines of text
lines         tell content from layout and comments, and split it into cells
downloads     the announced columns and bracketed rows of an LMFDB download
lists         the rows of a list that a computer algebra system printed
cells         a cell as a number or a name
header        which of a table's first rows names its columns
sheet         a text as one plain table
blocks        the parts of a large CSV file that need no judgement, which pyarrow splits
stored        the cells of a table in any format
names         what formulas call each column
column_types  a column of cells as numbers or text
columns       the columns of a plain table, as arrays

Two different cells never become one value, and a row never vanishes, unless a note says so.
"""
