# The core's test programs and the linters' flags. The tasks in scripts/ ask for these.

FUZZ_SOURCES := $(filter-out %/main.cpp,$(sort $(wildcard test/fuzz/*.cpp)))
UNIT_SOURCES := $(sort $(wildcard test/unit/*.cpp test/unit/*/*.cpp)) $(FUZZ_SOURCES) \
	$(addprefix src/cli/,field_census.cpp file.cpp folder.cpp metadata.cpp pmtiles.cpp stop.cpp)
GTEST_LIBS = -lgtest -lgtest_main -pthread -ldeflate
SANITIZE = -O1 -g1 -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all \
	-D_GLIBCXX_ASSERTIONS

# $(1): the program under build/; $(2): its compiler; $(3): its own sources; $(4): its libraries
define test_program
$(1)_OBJS = $$(patsubst %.cpp,build/$(1).d/%.o,$$(CORE_SOURCES) $(3))
build/$(1).d/%.o: %.cpp | build/mercator_tables.inc
	@mkdir -p $$(@D)
	$(2) $$(STD_CXXFLAGS) $$(INCLUDES) -Itest -MMD -MP -c -o $$@ $$<
build/$(1): $$($(1)_OBJS)
	$(2) -o $$@ $$^ $(4) $$(CORE_LIBS)
-include $$($(1)_OBJS:.o=.d)
endef

$(eval $(call test_program,unit,$$(CXX) -O2,$(UNIT_SOURCES),$$(GTEST_LIBS) $$(MPFR_FLAGS)))
$(eval $(call test_program,unit-sanitized,$$(CXX) $$(SANITIZE),$(UNIT_SOURCES),$$(GTEST_LIBS) $$(MPFR_FLAGS)))
$(eval $(call test_program,fuzzer,clang++ $$(SANITIZE) -fsanitize=fuzzer,test/fuzz/main.cpp $(FUZZ_SOURCES),))

.PHONY: print-tidy-flags
print-tidy-flags: build/mercator_tables.inc build/version.h
	@echo $(STD_CXXFLAGS) $(INCLUDES) -Itest $(SERVER_INCLUDES) $(CLI_FLAGS)
