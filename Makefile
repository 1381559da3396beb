# make            build into build/, which is laid out like an installation
# make demo       run a Monte Carlo on netlists/filter.cir
# make check      run the tests
# make bench      measure speed beside plain ngspice and plain KLU
# make install prefix=DIR, make uninstall prefix=DIR
# make dist       a tarball of the sources, in build/
# make deb        a Debian package, in build/
# make lint, make strict, make sanitize: the checks of .ci/run; make format: apply clang-format
#
# Each of them first installs the Debian packages that it lacks, and runs ./configure if need be.

BUILD = build
INSTALL_PACKAGES = plugin/install-packages
BUILD_PACKAGES = gcc libc6-dev autoconf pkgconf ngspice libngspice0-dev libsuitesparse-dev \
	libxml2-dev librandom123-dev libplanarity-dev libcmocka-dev
TEST_PACKAGES = python3 libxml2-utils time locales dpkg-dev
LINT_PACKAGES = clang-format clang-tidy

.PHONY: all demo check bench install uninstall dist deb lint format strict sanitize clean distclean objects engine-tests
.DELETE_ON_ERROR:
.SECONDARY:

PLUGIN = $(BUILD)/lib/ngtopo/ngtopo.cm
INCLUDE = $(BUILD)/share/ngtopo/ngtopo.inc
PROGRAM = $(BUILD)/bin/ngtopo
NULLOR = $(BUILD)/share/ngtopo/nullor.lib

all: $(PLUGIN) $(INCLUDE) $(PROGRAM) $(NULLOR)

ifeq ($(filter clean distclean,$(MAKECMDGOALS)),)
include config.mk
endif

ifneq ($(NGSPICE_PREFIX),)
export PATH := $(NGSPICE_PREFIX)/bin:$(PATH)
export LD_LIBRARY_PATH := $(NGSPICE_PREFIX)/lib$(if $(LD_LIBRARY_PATH),:$(LD_LIBRARY_PATH))
endif

configure: configure.ac
	@$(INSTALL_PACKAGES) $(BUILD_PACKAGES)
	autoconf --force
	@rm -rf autom4te.cache configure~

config.mk: configure plugin/config.mk.in
	@$(INSTALL_PACKAGES) $(BUILD_PACKAGES)
	if [ -x config.status ]; then ./config.status -q --recheck && ./config.status -q; else ./configure -q; fi

# ---- Compiling ----

WARNINGS = -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wno-psabi
PREPROCESS = -std=c11 -D_GNU_SOURCE -DNGTOPO_VERSION='"$(VERSION)"' $(PROBED) -Iplugin \
	$(patsubst -I%,-isystem %,$(LIBRARY_CFLAGS)) $(CPPFLAGS)
# Without contraction a seed gives the same part values on every processor.
COMPILE = $(CC) $(PREPROCESS) $(WARNINGS) -pthread -fPIC -fvisibility=hidden -ffp-contract=off \
	-fno-math-errno -fcx-limited-range $(CFLAGS) $(EXTRA_FLAGS) -MMD -MP
LINK = $(CC) -pthread $(CFLAGS) $(EXTRA_FLAGS) $(LDFLAGS)

avx2_FLAGS = -DLANES_AVX2 -mavx2 -mfma -ffp-contract=fast
avx512_FLAGS = -DLANES_AVX512 -mavx512f -mavx512dq -mfma -ffp-contract=fast

sources_in = $(wildcard $(1:%=plugin/%/*.c))
objects_of = $(1:%.c=$(BUILD)/obj/%.o) \
	$(foreach set,$(INSTRUCTION_SETS),$(patsubst %.c,$(BUILD)/obj/%.$(set).o,$(filter %_lanes.c,$1)))

ENGINE_OBJECTS = $(call objects_of,$(call sources_in,base circuit graph solve index basis formulation \
	montecarlo symbolic reduce))
PLUGIN_OBJECTS = $(ENGINE_OBJECTS) $(call objects_of,$(call sources_in,host commands report))
PROGRAM_OBJECTS = $(call objects_of,$(call sources_in,cli) \
	$(addprefix plugin/,base/arena.c base/error.c base/list.c base/names.c base/number.c commands/words.c \
	report/file.c host/image.c host/tables.c host/offsets.c host/shell.c))

objects: $(PLUGIN_OBJECTS) $(PROGRAM_OBJECTS)

$(BUILD)/obj/%.o: %.c config.mk Makefile
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(COMPILE) -c $< -o $@

define instruction_set_rule
$$(BUILD)/obj/%.$1.o: %.c config.mk Makefile
	@mkdir -p $$(@D)
	@echo "CC $$< ($1)"
	@$$(COMPILE) $$($1_FLAGS) -c $$< -o $$@
endef
$(foreach set,$(INSTRUCTION_SETS),$(eval $(call instruction_set_rule,$(set))))

-include $(wildcard $(BUILD)/obj/*/*/*.d)

$(PLUGIN): $(PLUGIN_OBJECTS)
	@mkdir -p $(@D)
	@echo "LINK $@"
	@$(LINK) -shared -Wl,-z,defs $^ $(KLU_LIBS) $(PLANARITY_LIBS) $(XML_LIBS) -lm -o $@

$(PROGRAM): $(PROGRAM_OBJECTS)
	@mkdir -p $(@D)
	@echo "LINK $@"
	@$(LINK) $^ $(NGSPICE_LIBS) $(XML_LIBS) -lm -o $@

# Prints the include file for an installation in the folder $1.
include_for = PLUGIN="$1/lib/ngtopo/ngtopo.cm" awk -F @PLUGIN@ \
	'{ print (NF == 2 ? $$1 ENVIRON["PLUGIN"] $$2 : $$0) }' plugin/host/ngtopo.inc.in

# Written every time, because it holds the path of a checkout that may have moved.
.PHONY: $(INCLUDE)
$(INCLUDE):
	@mkdir -p $(@D)
	@$(call include_for,$$(cd $(BUILD) && pwd)) > $@

$(NULLOR): plugin/host/nullor.lib
	@install -D -m 644 $< $@

# ---- Using ----

demo: all
	cd $(dir $(INCLUDE)) && ngspice -b "$(CURDIR)/netlists/filter.cir"

install: $(PLUGIN) $(PROGRAM)
	install -D -m 755 $(PROGRAM) "$(DESTDIR)$(prefix)/bin/ngtopo"
	install -D -m 644 $(PLUGIN) "$(DESTDIR)$(prefix)/lib/ngtopo/ngtopo.cm"
	install -D -m 644 -t "$(DESTDIR)$(prefix)/share/ngtopo" docs/ngtopo.xsd plugin/host/nullor.lib
	@$(call include_for,$$(realpath -ms "$(prefix)")) > "$(DESTDIR)$(prefix)/share/ngtopo/ngtopo.inc"
	@chmod 644 "$(DESTDIR)$(prefix)/share/ngtopo/ngtopo.inc"
	install -D -m 644 docs/ngtopo.1 "$(DESTDIR)$(prefix)/share/man/man1/ngtopo.1"
	install -D -m 644 -t "$(DESTDIR)$(prefix)/share/doc/ngtopo" README.md LICENSE
	install -D -m 644 -t "$(DESTDIR)$(prefix)/share/doc/ngtopo/docs" docs/*.md docs/*.svg
	install -D -m 644 -t "$(DESTDIR)$(prefix)/share/doc/ngtopo/netlists" netlists/*.cir netlists/*.sbatch
	@echo "In a deck, write: .include $$(realpath -ms "$(prefix)")/share/ngtopo/ngtopo.inc"

uninstall:
	rm -f "$(DESTDIR)$(prefix)/bin/ngtopo" "$(DESTDIR)$(prefix)/share/man/man1/ngtopo.1"
	rm -rf "$(DESTDIR)$(prefix)/lib/ngtopo" "$(DESTDIR)$(prefix)/share/ngtopo" \
		"$(DESTDIR)$(prefix)/share/doc/ngtopo"

dist: configure
	@mkdir -p $(BUILD)
	tar -czf $(BUILD)/ngtopo-$(VERSION).tar.gz --transform 's,^,ngtopo-$(VERSION)/,' --sort=name \
		--owner=0 --group=0 --exclude=__pycache__ README.md LICENSE Makefile configure.ac configure \
		.ci .clang-format .clang-tidy docs netlists patches plugin tests

deb: $(PLUGIN) $(PROGRAM)
	@$(INSTALL_PACKAGES) dpkg-dev
	rm -rf $(BUILD)/deb
	$(MAKE) --no-print-directory install prefix=/usr DESTDIR=$(BUILD)/deb/debian/ngtopo
	plugin/make-deb $(BUILD)/deb $(VERSION) $(BUILD)

clean:
	rm -rf $(BUILD)

distclean: clean
	rm -f configure config.mk config.log config.status

# ---- Checking ----

ENGINE_TESTS = $(patsubst tests/engine/%.c,$(BUILD)/tests/%,$(wildcard tests/engine/test_*.c))
TEST_SUPPORT = $(call objects_of,$(filter-out tests/engine/test_%,$(wildcard tests/engine/*.c)))
C_FILES = $(wildcard plugin/*/*.[ch] tests/*/*.[ch])

$(BUILD)/tests/test_%: $(BUILD)/obj/tests/engine/test_%.o $(TEST_SUPPORT) $(ENGINE_OBJECTS)
	@mkdir -p $(@D)
	@$(LINK) $^ $(CMOCKA_LIBS) $(KLU_LIBS) $(PLANARITY_LIBS) $(XML_LIBS) -lm -o $@

$(BUILD)/tests/klu_baseline: $(BUILD)/obj/tests/bench/klu_baseline.o
	@mkdir -p $(@D)
	@$(LINK) $^ $(KLU_LIBS) -lm -o $@

check: all $(ENGINE_TESTS)
	@$(INSTALL_PACKAGES) $(TEST_PACKAGES)
	python3 -B tests/run.py $(BUILD) $(ENGINE_TESTS)

bench: all $(BUILD)/tests/klu_baseline
	@$(INSTALL_PACKAGES) $(TEST_PACKAGES)
	python3 -B tests/bench/bench.py $(BUILD) $(if $(REAL),--real "$(REAL)") \
		$(if $(NEWER),--newer "$(NEWER)") $(if $(ONLY),--only $(ONLY))

engine-tests: $(ENGINE_TESTS)
	@for test in $^; do $$test || exit 1; done

sanitize:
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/sanitize engine-tests \
		EXTRA_FLAGS="-O1 -fsanitize=address,undefined -fno-sanitize-recover=all"

strict:
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/strict objects EXTRA_FLAGS=-Werror

lint:
	@$(INSTALL_PACKAGES) $(LINT_PACKAGES)
	@clang-format --dry-run --Werror $(C_FILES)
	@printf '%s\n' $(filter %.c,$(C_FILES)) | \
		xargs -P "$$(nproc)" -I {} clang-tidy --quiet {} -- $(PREPROCESS) -fno-caret-diagnostics

format:
	clang-format -i $(C_FILES)
