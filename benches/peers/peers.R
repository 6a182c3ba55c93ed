# Times one call of an installed R peer: `Rscript peers.R TASK ARGUMENTS` prints its seconds and its
# answer as JSON. The answer is null if the call ran out of time.

arguments <- commandArgs(trailingOnly = TRUE)
set.seed(1)

timed <- function(call) {
  seconds <- system.time(value <- call)[["elapsed"]]
  list(seconds = seconds, value = value)
}

ranks_and_counts <- function() {
  table <- read.csv(arguments[2], check.names = FALSE)
  list(ranks = unname(as.matrix(table[names(table) != "count"])), counts = table$count)
}

consrank_task <- function(full) {
  data <- ranks_and_counts()
  # In a child process, since compiled code does not heed R's own time limit.
  job <- parallel::mcparallel(timed(ConsRank::consrank(data$ranks, wk = data$counts, full = full, ps = FALSE)))
  run <- parallel::mccollect(job, wait = FALSE, timeout = 60)[[1]]
  if (is.null(run)) {
    tools::pskill(job$pid, tools::SIGKILL)
    return(c(60, NA))
  }
  c(run$seconds, run$value$Tau[1])
}

rankdist_task <- function(starts) {
  library(rankdist)
  data <- ranks_and_counts()
  ranks <- new("RankData", ranking = data$ranks, count = data$counts)
  if (is.null(starts)) starts <- list(rank(drop(data$counts %*% data$ranks), ties.method = "first"))
  weights <- rep(list(rep(0.1, ncol(data$ranks) - 1)), length(starts))
  init <- new("RankInit", param.init = weights, modal_ranking.init = starts, clu = length(starts))
  control <- new("RankControlWeightedKendall", SearchPi0_show_message = FALSE)
  run <- timed(RankDistanceModel(ranks, init, control))
  c(run$seconds, run$value$log_likelihood)
}

rankcluster_task <- function(sizes, clusters, runs) {
  library(Rankcluster)
  ranks <- ranks_and_counts()$ranks
  # It takes orderings, with 0 in the positions that a tie leaves open.
  ordering <- function(row) sapply(seq_along(row), function(at) if (sum(row == at) == 1) which(row == at) else 0)
  block <- rep(seq_along(sizes), sizes)
  data <- t(apply(ranks, 1, function(row) unlist(lapply(split(row, block), ordering))))
  run <- timed(rankclust(data, m = sizes, K = clusters, Qsem = 1000, Bsem = 100, Ql = 500, Bl = 50, maxTry = 20, run = runs))
  # Its own likelihood is simulated and runs high, so its best fit is scored exactly here.
  score <- function(fit) {
    within <- function(k) {
      of_block <- function(b) {
        each <- function(row) {
          open <- which(row == 0)
          left <- setdiff(seq_along(row), row)
          fills <- if (length(open) == 0) list(row) else list(replace(row, open, left), replace(row, open, rev(left)))
          sum(sapply(fills, function(x) probability(matrix(x, 1), fit@mu[k, block == b], fit@pi[k, b], sizes[b])))
        }
        apply(data[, block == b], 1, each)
      }
      fit@proportion[k] * Reduce(`*`, lapply(seq_along(sizes), of_block))
    }
    sum(log(Reduce(`+`, lapply(seq_along(fit@proportion), within))))
  }
  c(run$seconds, max(sapply(Filter(function(fit) fit@convergence, run$value@results), score)))
}

coxph_task <- function() {
  library(survival)
  table <- read.csv(arguments[2])
  items <- setdiff(names(table), c("Gender", "Birth_year"))
  item <- rep(items, each = nrow(table))
  chosen <- sapply(items[-1], function(name) as.numeric(item == name))
  long <- list(
    rank = unlist(table[items]), event = rep(1, length(item)), judge = rep(seq_len(nrow(table)), length(items)),
    x = cbind(chosen, chosen * (table$Gender == "Male"))
  )
  runs <- lapply(1:5, function(run) timed(coxph(Surv(rank, event) ~ x + strata(judge), data = long)))
  c(median(sapply(runs, function(run) run$seconds)), runs[[1]]$value$loglik[2])
}

permallows_task <- function(task) {
  library(PerMallows)
  if (task == "draw") {
    runs <- lapply(1:5, function(run) timed(rmm(100000, 1:100, as.numeric(arguments[3]), arguments[2], "multistage")))
    return(c(median(sapply(runs, function(run) run$seconds)), mean(runs[[1]]$value[, 1])))
  }
  ranks <- ranks_and_counts()$ranks
  if (task == "fit-kendall") {
    run <- timed(lmm(ranks, dist.name = "kendall", estimation = "approx"))
    ordered <- ranks[, order(run$value$mode)]
    n <- ncol(ranks)
    inversions <- sum(sapply(2:n, function(j) sum(ordered[, seq_len(j - 1)] > ordered[, j])))
    ln_normalizer <- sum(sapply(1:n, function(size) log(sum(exp(-run$value$theta * (seq_len(size) - 1))))))
    return(c(run$seconds, -run$value$theta * inversions - nrow(ranks) * ln_normalizer))
  }
  run <- timed(lmm(ranks, dist.name = "cayley", estimation = "exact"))
  c(run$seconds, sum(apply(ranks, 1, distance, run$value$mode, "cayley")))
}

result <- switch(arguments[1],
  "consrank-strict" = consrank_task(TRUE),
  "consrank-ties" = consrank_task(FALSE),
  "rankdist-one" = rankdist_task(NULL),
  "rankdist-apa" = rankdist_task(list(c(2, 3, 1, 5, 4), c(3, 4, 5, 1, 2), c(4, 2, 5, 3, 1))),
  "rankcluster-words" = rankcluster_task(5, 1:5, 10),
  "rankcluster-big4" = rankcluster_task(c(4, 4), 1:3, 5),
  "coxph" = coxph_task(),
  permallows_task(arguments[1])
)
answer <- if (is.na(result[2])) "null" else sprintf("%.10g", result[2])
cat(sprintf('\n{"seconds": %.6f, "answer": %s}\n', result[1], answer))
