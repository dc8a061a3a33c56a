# The R peers. They talk to the harness as serve.py describes.

arguments <- commandArgs(trailingOnly = TRUE)
read <- function(name) as.data.frame(nanoparquet::read_parquet(file.path(arguments[2], name)))
attach_quietly <- function(package) suppressPackageStartupMessages(library(package, character.only = TRUE))
grades <- c("MILD", "MODERATE", "SEVERE")

safety_data <- function() {
  adsl <- dplyr::filter(read("adsl.parquet"), SAFFL == "Y") |>
    dplyr::transmute(USUBJID, TRT01A = factor(TRT01A))
  adae <- dplyr::filter(read("adae.parquet"), TRTEMFL == "Y") |>
    dplyr::transmute(USUBJID, AEBODSYS, AEDECOD, AESEV = factor(AESEV, grades, ordered = TRUE)) |>
    dplyr::inner_join(adsl, by = "USUBJID")
  list(adsl = adsl, adae = adae)
}

cards_counts <- function() {
  attach_quietly("cards")
  span <- function() {
    study <- safety_data()
    # A `by` variable that the denominator lacks counts each subject once, at its highest value.
    suppressMessages(ard_stack_hierarchical(
      study$adae,
      variables = c(AEBODSYS, AEDECOD), by = c(TRT01A, AESEV), id = USUBJID,
      denominator = study$adsl, over_variables = TRUE, by_stats = FALSE
    ))
  }
  answer <- function(ard) {
    ard <- ard[ard$stat_name == "n", ]
    text <- function(values) vapply(values, function(value) c(as.character(value), NA)[1], "")
    level <- text(ard$variable_level)
    is_term <- ard$variable == "AEDECOD"
    graded <- data.frame(
      soc = ifelse(is_term, text(ard$group3_level), ifelse(ard$variable == "AEBODSYS", level, NA)),
      term = ifelse(is_term, level, NA),
      severity = text(ard$group2_level), arm = text(ard$group1_level), n = unlist(ard$stat)
    )
    dplyr::bind_rows(graded[is_term, ], dplyr::summarise(graded, n = sum(n), .by = c(soc, term, arm)))
  }
  list(span = span, answer = answer)
}

cards_summary <- function() {
  attach_quietly("cards")
  span <- function() {
    adsl <- read("adsl.parquet")
    adlb <- dplyr::inner_join(read("adlb.parquet"), adsl[adsl$SAFFL == "Y", c("USUBJID", "TRT01A")], by = "USUBJID")
    # The defaults are N, mean, SD, median, quartiles of type 2, minimum and maximum.
    ard_continuous(adlb, variables = c(AVAL, CHG), by = c(PARAM, AVISIT, TRT01A))
  }
  answer <- function(ard) {
    text <- function(values) vapply(values, as.character, "")
    renamed <- c(N = "n", p25 = "q1", p75 = "q3")
    data.frame(
      parameter = text(ard$group1_level), visit = text(ard$group2_level), arm = text(ard$group3_level),
      variable = ard$variable, statistic = dplyr::coalesce(unname(renamed[ard$stat_name]), ard$stat_name),
      value = vapply(ard$stat, function(value) c(as.numeric(value), NA)[1], 0)
    )
  }
  list(span = span, answer = answer)
}

tern_table <- function() {
  attach_quietly("tern")
  span <- function() {
    study <- safety_data()
    adae <- dplyr::mutate(study$adae, AEBODSYS = factor(AEBODSYS), AEDECOD = factor(AEDECOD))
    layout <- basic_table(show_colcounts = TRUE) |>
      split_cols_by("TRT01A") |>
      summarize_num_patients("USUBJID", .stats = "unique", .labels = c(unique = "Any event")) |>
      split_rows_by("AEBODSYS", split_fun = drop_split_levels) |>
      summarize_num_patients("USUBJID", .stats = "unique") |>
      split_rows_by("AEDECOD", split_fun = drop_split_levels) |>
      summarize_num_patients("USUBJID", .stats = "unique") |>
      count_occurrences_by_grade("AESEV")
    matrix_form(build_table(layout, adae, alt_counts_df = study$adsl))
  }
  answer <- function(form) {
    texts <- mf_strings(form)
    body <- texts[-seq_len(mf_nlheader(form)), ]
    paths <- mf_rinfo(form)$path
    level <- function(variable) vapply(paths, function(path) path[match(variable, path) + 1], "")
    rows <- data.frame(soc = level("AEBODSYS"), term = level("AEDECOD"), severity = grades[match(body[, 1], grades)])
    by_arm <- lapply(seq_len(ncol(body))[-1], function(column) {
      cbind(rows, arm = texts[1, column], n = as.integer(sub(" .*", "", body[, column])))
    })
    dplyr::filter(dplyr::bind_rows(by_arm), !is.na(n))
  }
  list(span = span, answer = answer)
}

admiral_impute <- function() {
  attach_quietly("admiral")
  dates <- read("dates.parquet")$DTC
  list(
    span = function() convert_dtc_to_dt(dates, highest_imputation = "M", date_imputation = "last"),
    answer = function(imputed) data.frame(imputed)
  )
}

coefficient_table <- function(estimate, variance) {
  data.frame(term = names(estimate), estimate = unname(estimate), se = unname(sqrt(diag(variance))))
}

cmprsk_fine_gray <- function() {
  attach_quietly("cmprsk")
  span <- function() {
    rows <- read("adtte.parquet")
    crr(rows$AVAL, rows$STATUS, as.matrix(rows[setdiff(names(rows), c("AVAL", "STATUS"))]))
  }
  list(span = span, answer = function(fit) coefficient_table(fit$coef, fit$var))
}

survival_cox <- function() {
  attach_quietly("survival")
  list(
    span = function() coxph(Surv(AVAL, STATUS == 1) ~ ., read("adtte.parquet"), ties = "breslow"),
    answer = function(fit) coefficient_table(coef(fit), vcov(fit))
  )
}

mmrm_differences <- function() {
  attach_quietly("mmrm")
  span <- function() {
    rows <- merge(read("adqs.parquet"), read("adsl.parquet"), by = "USUBJID")
    rows <- transform(
      rows,
      USUBJID = factor(USUBJID), VISIT = factor(AVISITN), ARM = factor(TRT01A, c("P", "A", "B")), SEX = factor(SEX)
    )
    # With the arm nested in the visit, its coefficients are the differences. The linear variance is SAS's.
    fit <- mmrm(
      CHG ~ VISIT + VISIT:ARM + SEX + VISIT:BASE + us(VISIT | USUBJID), rows,
      method = "Kenward-Roger", vcov = "Kenward-Roger-Linear"
    )
    terms <- grep(":ARM", names(coef(fit)), value = TRUE)
    tests <- lapply(terms, function(term) df_1d(fit, as.numeric(names(coef(fit)) == term)))
    data.frame(
      term = sub("VISIT(.*):ARM(.*)", "\\2 \\1", terms),
      estimate = vapply(tests, function(test) as.numeric(test$est), 0),
      se = vapply(tests, function(test) as.numeric(test$se), 0)
    )
  }
  list(span = span, answer = identity)
}

tell <- function(message) {
  cat("\n@@ ", message, "\n", sep = "")
  flush(stdout())
}

task <- get(arguments[1])()
invisible(loadNamespace("nanoparquet"))
requests <- file("stdin", "r")
answer_file <- file.path(arguments[3], "answer.parquet")
tell('{"ready": true}')
while (length(readLines(requests, 1))) {
  used <- system.time(result <- task$span())
  tell(sprintf('{"wall": %.6f, "cpu": %.6f}', used[["elapsed"]], sum(used[-3], na.rm = TRUE)))
  if (!file.exists(answer_file)) nanoparquet::write_parquet(task$answer(result), answer_file)
  rm(result)
  tell('{"ready": true}')
}
