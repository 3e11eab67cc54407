semiflex_layer(
  semiflex_config
  SOURCES arena.c conditions.c config.c edition.c encoding.c expression.c files.c keys.c lengths.c
          linkers.c parse.c random.c read.c resolved.c text.c tree.c
          geometry/amira.c geometry/cytosim.c geometry/points.c geometry/reading.c geometry/result.c
          geometry/row.c geometry/sheet.c geometry/soax.c geometry/span.c geometry/swc.c
          geometry/table.c geometry/vtk.c
  USES LibYAML MuParser)
