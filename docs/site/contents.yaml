# The site's sidebar. The build fails if a page is missing here.
Examples: [docs/tutorial, docs/fraud, docs/cells]
Manual: [docs/study, docs/experiments, docs/guide, docs/api, docs/inputs]
Methods and results:
  [docs/methods, docs/uncertainty, docs/accuracy, docs/results, docs/paper, docs/performance]
Reference: [docs/site/commands, docs/site/config, docs/site/python, docs/glossary]
Project: [docs/upgrading, docs/contributing]
