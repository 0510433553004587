# From a fresh clone to an audited run. The report is build/demo/report.html.

.PHONY: demo
demo:
	@scripts/packages.sh install build
	@$(MAKE) $(JOBS) build/gabbro
	@build/gabbro demo --out build/demo
