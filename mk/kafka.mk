# Replicas and failover, on real Kafka brokers. scripts/kafka.sh has the other ways to run one.
#
#   make kafka-start      starts a throw-away broker on loopback, and prints its address
#   make kafka-stop       stops it, and removes its data
#   make test-kafka       runs the tests that need a broker, on one of its own; PYTEST='-k hub' narrows them
#   make test-failover    FAULTS=200 faults from SEED=1, on three brokers; docs/failover-test.md describes it
#   make bench-replicas   measures the log at SF=0.3, and writes build/bench/replicas.json

KAFKA_ADDRESS_FILE := build/kafka.address

.PHONY: kafka-start kafka-stop test-kafka test-kafka-running test-failover bench-replicas
kafka-start:
	@test ! -s $(KAFKA_ADDRESS_FILE) || { echo 'A broker was started already: run `make kafka-stop`.' >&2; exit 1; }
	@mkdir -p $(dir $(KAFKA_ADDRESS_FILE))
	@scripts/kafka.sh start --secure >$(KAFKA_ADDRESS_FILE)
	@echo "export GABBRO_TEST_KAFKA=$$(cat $(KAFKA_ADDRESS_FILE))"

kafka-stop:
	@test -s $(KAFKA_ADDRESS_FILE) || { echo '`make kafka-start` has started no broker.' >&2; exit 1; }
	@address=$$(cat $(KAFKA_ADDRESS_FILE)) && rm $(KAFKA_ADDRESS_FILE) && scripts/kafka.sh stop "$$address"

MORE_TESTS += test-kafka

test-kafka:
	@scripts/packages.sh install build test python maven
	@$(MAKE) $(JOBS) build/gabbro python-package build/checked/tests build/checked/gabbro
	+@scripts/kafka.sh run --secure -- $(MAKE) test-kafka-running

# One of these tests kills the broker and starts it again, so nothing else may be using it.
test-kafka-running:
	@$(if $(PYTEST),:,scripts/run-tests.sh build/checked --filter 'kafka_*/*')
	@python=$$(scripts/python.sh pytest) && $(WITH_PACKAGE) "$$python" -m pytest --quiet tests/kafka $(PYTEST)

test-failover:
	@scripts/packages.sh install build python maven failover
	@$(MAKE) $(JOBS) build/gabbro
	@scripts/kafka.sh install
	@python3 -B -m tests.failover --faults '$(or $(FAULTS),200)' --seed '$(or $(SEED),1)'

bench-replicas:
	@scripts/packages.sh install build python maven
	@$(MAKE) $(JOBS) build/gabbro
	@KAFKA_HEAP=1g scripts/kafka.sh run -- python3 -B -m bench.replicas $(if $(SF),--sf '$(SF)')
