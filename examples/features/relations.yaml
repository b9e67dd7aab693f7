# What the ideals of 20 steps of the principal cycle prove, modulo cubes.
columns: [dependent, trivial, trivial_of_3, trivial_of_6]
functions:
  dependent: examples.relations.dependent
  trivial: examples.relations.trivial
  trivial_of_3: examples.relations.trivial_of_3
  trivial_of_6: examples.relations.trivial_of_6
