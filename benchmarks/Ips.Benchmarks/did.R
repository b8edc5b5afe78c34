# The event study of Staggered.cs by R's did, as a whole process. Prints the overall effect.
suppressMessages(library(did))
panel <- data.table::fread(commandArgs(trailingOnly = TRUE)[1])
panel$first <- as.numeric(panel$first)
cells <- att_gt(
  yname = "y", tname = "year", idname = "id", gname = "first", xformla = ~ x1 + x2 + x3 + x4, data = panel,
  est_method = "dr", base_period = "universal", bstrap = FALSE, cband = FALSE
)
# Only the event study is given a band, as in ips.
study <- aggte(cells, type = "dynamic", bstrap = TRUE, cband = TRUE)
cat(sprintf("%.12g\n", study$overall.att))
