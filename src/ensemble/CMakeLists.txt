semiflex_layer(semiflex_ensemble
  SOURCES batch.c begun.c forecast.c gather.c host.c job.c queue.c remains.c run.c shallow.c survey.c tally.c
          threads.c
  USES OpenMP::OpenMP_C)
