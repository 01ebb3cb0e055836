# What the launchers share: finding a JDK, building a module and starting it. POSIX sh. The caller sets $root.

lock=$root/target/launcher.lock

die() {
    printf 'tenon: %s\n' "$1" >&2
    exit 1
}

# Tells whether a folder holds a JDK 25 or later, and sets $version. Reading its release file is quicker than asking it.
is_jdk() {
    [ -x "$1/bin/java" ] && [ -r "$1/release" ] || return 1
    while IFS='="' read -r key _ version || [ -n "$key" ]; do
        if [ "$key" = JAVA_VERSION ]; then
            version=${version%\"}
            [ "${version%%[!0-9]*}" -ge 25 ] 2>/dev/null && [ -x "$1/bin/javac" ]
            return
        fi
    done <"$1/release"
    return 1
}

find_jdk() {
    if [ -n "${TENON_JAVA_HOME:-}" ]; then
        is_jdk "$TENON_JAVA_HOME" || die "TENON_JAVA_HOME ($TENON_JAVA_HOME) is not a JDK 25 or later"
        jdk=$TENON_JAVA_HOME
        return
    fi
    on_path=$(readlink -f -- "$(command -v java)" 2>/dev/null) || true
    for jdk in "${JAVA_HOME:-}" "${on_path%/bin/java}" \
        /usr/lib/jvm/* /usr/lib64/jvm/* /usr/java/* /opt/java/* /opt/*jdk* \
        /Library/Java/JavaVirtualMachines/*/Contents/Home "${HOME:-}"/Library/Java/JavaVirtualMachines/*/Contents/Home \
        /opt/homebrew/opt/openjdk*/libexec/openjdk.jdk/Contents/Home \
        /usr/local/opt/openjdk*/libexec/openjdk.jdk/Contents/Home \
        "${SDKMAN_DIR:-${HOME:-}/.sdkman}"/candidates/java/* "${HOME:-}"/.jdks/*; do
        if is_jdk "$jdk"; then return; fi
    done
    die "found no JDK 25 or later; install one, or name its folder in TENON_JAVA_HOME"
}

# Tells whether the jar is newer than every pom and source that it is made of, whoever built it.
# Folders count too, since deleting a source changes only its folder.
is_built() {
    [ -f "$jar" ] && [ -d "$target/lib" ] && [ -z "$(
        cd "$root" && find pom.xml memory hashing native-io engine "$module" \
            \( -name target -o -path '*/src/test' \) -prune -o \
            \( -name pom.xml -o -path '*/src/main*' \) -newer "$jar" -print
    )" ]
}

# The lock is a symbolic link to its owner's process id, which appears in one step on any system.
take_lock() {
    mkdir -p "$root/target" 2>/dev/null && [ -w "$root/target" ] || die "cannot build in $root: it is read-only"
    until refusal=$(LC_ALL=C ln -s $$ "$lock" 2>&1); do
        case $refusal in *exists) ;; *) die "$refusal" ;; esac
        owner=$(readlink "$lock") || continue
        if [ "$owner" != $$ ] && { kill -0 "$owner" 2>/dev/null || [ -d "/proc/$owner" ]; }; then
            sleep 0.2
        elif mkdir "$lock.$owner" 2>/dev/null; then
            # The owner was killed. One waiter at a time, or a second could remove the lock that the first just took.
            [ "$(readlink "$lock")" != "$owner" ] || rm -f "$lock"
            rmdir "$lock.$owner"
        fi
    done
    trap release_lock EXIT
    trap 'exit 129' HUP
    trap 'exit 130' INT
    trap 'exit 143' TERM
}

release_lock() {
    if [ -f "$started" ]; then
        # Without its list of inputs Maven compiles a module again, so the next full build lints what this one did not.
        find "$root" -path '*/target/classes/*.class' -newer "$started" | sed 's|/classes/dev/.*||' | uniq |
            while IFS= read -r compiled; do
                rm -f "$compiled"/maven-status/*/compile/*/inputFiles.lst
            done
        rm -f "$started"
    fi
    rm -f "$lock"
    trap - EXIT HUP INT TERM
}

build() {
    command -v mvn >/dev/null || die "building needs Maven 3.8 or later; install it so that mvn is on the PATH"
    if [ -t 2 ]; then printf 'tenon: building %s\n' "$module" >&2; fi
    touch "$started"
    # Removed, not overwritten: running programs keep their jars, and no dropped dependency stays behind.
    rm -rf "$jar" "$target/lib"
    if ! output=$(cd "$root" && JAVA_HOME=$jdk mvn -B -q -Dquick -Dmaven.test.skip=true -pl "$module" -am $1 \
        </dev/null 2>&1); then
        rm -f "$jar"
        printf '%s\n' "$output" >&2
        die "the build failed"
    fi
    # A source that was edited meanwhile still counts as newer.
    touch -r "$started" "$jar"
}

# prepare MODULE JAR GOALS: finds the JDK, settles the locale, and builds the module unless it is up to date.
prepare() {
    module=$1
    target=$root/$1/target
    jar=$target/$2
    started=$root/target/launcher.started
    find_jdk
    jdk=$(CDPATH='' cd -- "$jdk" && pwd)
    # The JVM decodes arguments and file names by the locale alone, so an ASCII or a broken one loses other letters.
    case $(locale charmap 2>&1) in
        ANSI_X3.4-1968 | *ASCII | *locale*) export LC_ALL=C.UTF-8 ;;
    esac
    if ! is_built || [ -L "$lock" ]; then
        take_lock
        is_built || build "$3"
        release_lock
    fi
}

# launch [JVM_OPTION...] MAIN_CLASS [ARGUMENT...]
launch() {
    # The data is off the heap, so the collector that starts soonest will do. The JVM refuses to be given two.
    case "${TENON_JAVA_OPTS:-} ${JDK_JAVA_OPTIONS:-} ${JAVA_TOOL_OPTIONS:-}" in
        *-XX:+Use*GC*) collector= ;;
        *) collector=-XX:+UseSerialGC ;;
    esac
    required=$(sed -n 's|.*<tenon.jvm.flags>\(.*\)</tenon.jvm.flags>.*|\1|p' "$root/pom.xml")
    set -f
    # By default the JVM writes its messages to standard output, among the results.
    # Unless it is given another, Chronicle takes system properties from a file in the current folder.
    exec "$jdk/bin/java" $required $collector -XX:-UsePerfData \
        -XX:+DisplayVMOutputToStderr -Xlog:disable -Dsystem.properties=/dev/null \
        ${TENON_JAVA_OPTS:-} -cp "$jar:$target/lib/*" "$@"
}
