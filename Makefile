# Sources by their names under the top folder, which need not be the current one.
TOP := $(dir $(firstword $(MAKEFILE_LIST)))
sources = $(sort $(patsubst $(TOP)%,%,$(wildcard $(TOP)$(1))))

EXTENSION = maptile
EXTVERSION := $(shell sed -n "s/^default_version = '\(.*\)'/\1/p" $(TOP)maptile.control)

CORE_SOURCES := $(call sources,src/core/*/*.cpp)
PG_SOURCES := $(call sources,src/pg/*/*.cpp)

MODULE_big = maptile
OBJS = $(CORE_SOURCES:.cpp=.o) $(PG_SOURCES:.cpp=.o)
DATA = $(call sources,src/sql/releases/*.sql)
UPGRADES := $(notdir $(call sources,src/sql/upgrades/*))
DATA_built = $(patsubst %,maptile--%.sql,$(EXTVERSION) $(UPGRADES))
REGRESS = helpers $(filter-out helpers,$(basename $(notdir $(call sources,sql/*.sql))))
REGRESS_OPTS = --load-extension=postgis --load-extension=maptile --encoding=UTF8 --no-locale
EXTRA_CLEAN = build $(OBJS:.o=.d) src/cli/*.[od]

.DELETE_ON_ERROR:

# Results must not depend on the compiler, so nothing may fuse or reorder floating-point steps.
# The tests set CHECKED, under which an index out of range aborts instead of reading other memory.
STD_CXXFLAGS = -std=c++17 -ffp-contract=off -fno-math-errno -Wall -Wextra -Wshadow \
	$(if $(CHECKED),-Werror -D_GLIBCXX_ASSERTIONS)
INCLUDES = -I$(TOP)src -Ibuild $(shell pkg-config --cflags proj 2>/dev/null)
PROJ_LIBS = $(shell pkg-config --libs proj 2>/dev/null || echo -lproj)
MPFR_FLAGS = $(shell pkg-config --cflags --libs mpfr 2>/dev/null || echo -lmpfr -lgmp)
SERVER_INCLUDES = -isystem $(includedir_server) -D_GNU_SOURCE
CORE_LIBS = $(PROJ_LIBS) -lz
SHLIB_LINK = $(CORE_LIBS)

PG_CONFIG ?= pg_config

# These set up the machine first, so they cannot wait for PGXS to be installed.
TASKS = demo test lint bench map fuzz test-matrix test-install test-system deb dist

ifneq ($(filter $(TASKS),$(MAKECMDGOALS)),)

.PHONY: $(TASKS)
.NOTPARALLEL:
$(TASKS):
	@PG_CONFIG='$(PG_CONFIG)' scripts/$@

else

PGXS := $(shell $(PG_CONFIG) --pgxs 2>/dev/null)
ifeq ($(wildcard $(PGXS)),)
$(error PGXS not found: install PostgreSQL's server development files, or set PG_CONFIG)
endif

# JIT could not inline these functions, which catch exceptions.
override with_llvm = no
include $(PGXS)

# Link with the C++ runtime.
$(shlib): override COMPILER = $(CXX)
$(shlib): override CC = $(CXX)

# The server's own warning options may be another compiler's. Only src/pg sees its headers.
COMPILE = $(CXX) $(filter-out -W%,$(CXXFLAGS)) $(filter -D% -U%,$(CPPFLAGS)) $(STD_CXXFLAGS) \
	$(INCLUDES) -fPIC -fvisibility=hidden -MMD -MP

# Rewritten when the flags change, so that the tests' objects are never installed, nor the reverse.
.PHONY: FORCE
build/flags: FORCE
	@mkdir -p build
	@echo '$(COMPILE)' | cmp -s - $@ || echo '$(COMPILE)' > $@

src/core/%.o: src/core/%.cpp build/flags | build/layers-checked
	@mkdir -p $(@D)
	$(COMPILE) -c -o $@ $<

src/pg/%.o: src/pg/%.cpp build/flags | build/layers-checked
	@mkdir -p $(@D)
	$(COMPILE) $(SERVER_INCLUDES) -c -o $@ $<

src/pg/publish/watched_tileset.o: build/version.h

build/version.h: maptile.control
	@mkdir -p build
	echo 'constexpr char kRelease[] = "$(EXTVERSION)";' > $@

src/core/map/mercator.o: build/mercator_tables.inc

build/mercator_tables.inc: src/gen/mercator_tables.cpp src/gen/real.h \
		src/core/map/mercator_series.h
	@mkdir -p build
	$(CXX) $(STD_CXXFLAGS) $(INCLUDES) -o build/mercator_tables $< $(MPFR_FLAGS)
	build/mercator_tables > $@

build/layers-checked: $(call sources,src/*/*/*.h) $(CORE_SOURCES) $(PG_SOURCES)
	@$(TOP)scripts/check-layers $^
	@mkdir -p build && touch $@

# Each script is the files of one folder, joined.
maptile--$(EXTVERSION).sql: $(call sources,src/sql/*.sql)
$(foreach u,$(UPGRADES),$(eval maptile--$(u).sql: $(call sources,src/sql/upgrades/$(u)/*.sql)))
$(DATA_built):
	awk 'FNR == 1 && NR > 1 { print "" } { print }' $^ > $@

-include $(OBJS:.o=.d)
include $(TOP)src/cli/cli.mk
include $(TOP)test/tests.mk

endif
