# A plain table of any objects: dataset=table dataset.path=FILE target=COLUMN.
name: table
path: ??? # CSV, text, xlsx or Parquet
id: null # the column that names a row; null takes the first text column without repeats
order: null # the column by which rows grow; the largest are then the unseen ones
rename: null # [5:rank,N:conductor] names the fifth column rank, and N conductor
text: null # [label] reads these columns as text, exactly as they are typed
where: null
target: ""
balance: none # or interval: as many rows of each class
size: null
seed: 0
test_fraction: 0.3
