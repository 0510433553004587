# The libraries, the manual pages, installation and the Debian package; docs/install.md describes them.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
OBJCOPY ?= objcopy

VERSION := $(shell sed -n 's/^.define GB_VERSION "\(.*\)"/\1/p' include/gabbro/version.h)
SONAME := libgabbro.so.$(firstword $(subst ., ,$(VERSION)))
LIBRARY_OBJECTS := $(LIBRARY_SOURCES:%.c=build/obj/%.o)
INSTALLED := build/gabbro build/libgabbro.so build/libgabbro.a $(addprefix build/share/,gabbro.1 gabbro.3 completion.bash)

all: $(INSTALLED)

build/libgabbro.so.$(VERSION): $(LIBRARY_OBJECTS) packaging/libgabbro.map
	$(call SHOW,LD) $(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,-soname,$(SONAME) -Wl,--no-undefined \
		-Wl,--version-script,packaging/libgabbro.map $(LIBRARY_OBJECTS) $(LIBRARY_LIBS) -o $@

build/libgabbro.so: build/libgabbro.so.$(VERSION)
	@ln -sfn $(<F) build/$(SONAME)
	@ln -sfn $(SONAME) $@

# One object, in which all but the public names are local, so that none clashes with a name of the user's.
build/libgabbro.a: $(LIBRARY_OBJECTS)
	@$(LD) -r $^ -o build/obj/gabbro.o
	@$(OBJCOPY) --wildcard --keep-global-symbol 'gb_*' build/obj/gabbro.o
	@rm -f $@
	$(call SHOW,AR) $(AR) rcs $@ build/obj/gabbro.o

build/describe: build/obj/packaging/describe.o build/obj/all.a
	$(call SHOW,LD) $(CC) $(CFLAGS) $(LDFLAGS) $^ $(COMMAND_LIBS) -o $@

build/share/gabbro.1: build/describe
	@mkdir -p $(@D)
	$(call SHOW,GEN) $< manual >$@

build/share/gabbro.3: packaging/gabbro.3 docs/examples/first_graph.c include/gabbro/version.h
	@mkdir -p $(@D)
	$(call SHOW,GEN) sed 's/\\/\\e/g; s/-/\\-/g' docs/examples/first_graph.c | \
		sed -e 's/@VERSION@/$(VERSION)/' -e '/^@EXAMPLE@/{r /dev/stdin' -e 'd}' $< >$@

build/share/completion.bash: packaging/completion.bash build/describe
	@mkdir -p $(@D)
	$(call SHOW,GEN) { cat $< && build/describe completion; } >$@

# $(call settings,NAMES): those variables, for a script's environment.
settings = $(foreach name,$(1),$(name)='$($(name))')
INSTALL_SETTINGS = $(call settings,VERSION SONAME LIBRARY_LIBS DESTDIR PREFIX BINDIR LIBDIR INCLUDEDIR DATADIR)

.PHONY: install uninstall deb
install: $(INSTALLED)
install uninstall:
	@$(INSTALL_SETTINGS) packaging/install.sh $@

deb:
	@scripts/packages.sh install build deb
	@rm -rf build/deb
	@$(MAKE) $(JOBS) install DESTDIR=build/deb/debian/gabbro PREFIX=/usr BINDIR=/usr/bin INCLUDEDIR=/usr/include \
		DATADIR=/usr/share LIBDIR=/usr/lib/$$(dpkg-architecture -q DEB_HOST_MULTIARCH)
	@$(call settings,VERSION SONAME) packaging/deb.sh build/deb
