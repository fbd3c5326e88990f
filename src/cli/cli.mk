# The maptile command. Where its libraries are missing, the extension is built without it.

CLI_SOURCES := $(call sources,src/cli/*.cpp)
CLI_OBJS = $(CLI_SOURCES:.cpp=.o) \
	$(addprefix src/core/,base/error.o base/json.o layer/vector_tile_paths.o names/tile_numbers.o)
CLI_FLAGS := -I$(includedir) $(shell pkg-config --cflags sqlite3 libdeflate 2>/dev/null)
CLI_LIBS = -L$(libdir) -lpq $(shell pkg-config --libs-only-L sqlite3 libdeflate 2>/dev/null) \
	-lsqlite3 -ldeflate -pthread

lacks = $(shell $(CXX) $(CLI_FLAGS) -M $(1:%=-include %) -x c /dev/null >/dev/null 2>&1 || echo yes)
CLI_MISSING := $(strip $(if $(call lacks,libpq-fe.h sqlite3.h libdeflate.h), \
	$(if $(call lacks,libpq-fe.h),libpq) $(if $(call lacks,sqlite3.h),SQLite) \
	$(if $(call lacks,libdeflate.h),libdeflate)))

# Debian keeps each server's programs off PATH, so a real installation there gets links.
CLI_LINKS = $(if $(DESTDIR),,$(if $(filter /usr/lib/postgresql/%,$(bindir)),/usr/local))

.PHONY: command install-command uninstall-command
all: command
install: install-command
uninstall: uninstall-command

ifeq ($(CLI_MISSING),)

command: build/maptile

build/maptile: $(CLI_OBJS)
	$(CXX) $(CXXFLAGS) $(LDFLAGS) $(LDFLAGS_EX) -o $@ $^ $(CLI_LIBS)

src/cli/%.o: src/cli/%.cpp build/flags | build/layers-checked
	@mkdir -p $(@D)
	$(COMPILE) $(CLI_FLAGS) -pthread -c -o $@ $<

src/cli/main.o: build/version.h

install-command: build/maptile
	$(MKDIR_P) '$(DESTDIR)$(bindir)' '$(DESTDIR)$(mandir)/man1'
	$(INSTALL_PROGRAM) build/maptile '$(DESTDIR)$(bindir)/maptile'
	$(INSTALL_DATA) $(TOP)src/cli/maptile.1 '$(DESTDIR)$(mandir)/man1/maptile.1'
ifneq ($(CLI_LINKS),)
	$(MKDIR_P) $(CLI_LINKS)/bin $(CLI_LINKS)/share/man/man1
	ln -sf '$(bindir)/maptile' $(CLI_LINKS)/bin
	ln -sf '$(mandir)/man1/maptile.1' $(CLI_LINKS)/share/man/man1
endif

else

command:
	@echo 'The maptile command is left out: the development files of $(CLI_MISSING) are missing.' >&2
	@echo 'The extension works without it. On Debian: libpq-dev libsqlite3-dev libdeflate-dev.' >&2

endif

uninstall-command:
	rm -f '$(DESTDIR)$(bindir)/maptile' '$(DESTDIR)$(mandir)/man1/maptile.1'
ifneq ($(CLI_LINKS),)
	for link in $(CLI_LINKS)/bin/maptile $(CLI_LINKS)/share/man/man1/maptile.1; do \
		test -e $$link || rm -f $$link; done
endif

-include $(CLI_SOURCES:.cpp=.d)
