# a_n for every n up to 1000.
columns: ["an:1000"]
