semiflex_layer(
  semiflex_model
  SOURCES advice.c chain.c drive.c grid.c layout.c mesh.c measures.c model.c network.c notes.c placement.c polyline.c
          rehearsal.c restraint.c scatter.c scales.c selection.c separate.c start.c traces.c
          budget.c drag.c inherited.c shear.c sites.c stored.c
  USES Random123)
