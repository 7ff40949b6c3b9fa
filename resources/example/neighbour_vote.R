# Each node takes the votes of its known neighbours.
# Rscript neighbour_vote.R EDGES KNOWN SCORES CLASSES
paths <- commandArgs(trailingOnly = TRUE)
edges <- read.delim(paths[1])
known <- read.delim(paths[2])

classes <- seq_len(as.integer(paths[4])) - 1
indicator <- outer(known$class, classes, function(own, class) !is.na(own) & own == class) * 1

# wilnet numbers the nodes from 0, and lists each edge once.
from <- c(edges$source, edges$target) + 1
to <- c(edges$target, edges$source) + 1
votes <- rowsum(indicator[from, ] * edges$weight, to)

scores <- matrix(0, nrow(known), length(classes))
scores[as.integer(rownames(votes)), ] <- votes
write.table(scores, paths[3], row.names = FALSE, col.names = FALSE)
