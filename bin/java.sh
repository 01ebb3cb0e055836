# Finds Java and starts it, in a checkout or an unpacked archive. POSIX sh.
# The caller sets $classes, the class path, and $required, the JVM flags.

# The options that Java takes from the environment by itself.
inherited="${JDK_JAVA_OPTIONS:-} ${JAVA_TOOL_OPTIONS:-} ${_JAVA_OPTIONS:-}"
usual_collector=Serial

# A loop ends with its batch, so compiling it again to enter it while it runs would only double the optimising compiler's work.
# Its method is compiled after fewer calls instead.
batch_loops='-XX:Tier4BackEdgeThreshold=2000000 -XX:Tier4MinInvocationThreshold=40 -XX:Tier4CompileThreshold=100000'
# While the optimising compiler is busy, HotSpot stops profiling. It then may not inline the helpers of a loop, for good.
batch_loops="$batch_loops -XX:Tier3DelayOn=10000"

die() {
    printf 'tenon: %s\n' "$1" >&2
    exit 1
}

# Prints what a symbolic link holds, or fails. Systems differ in their readlink, and some have none.
link_text() {
    listed=$(QUOTING_STYLE=literal ls -ld "$1" 2>/dev/null) && [ "${listed#*"$1 -> "}" != "$listed" ] &&
        printf '%s\n' "${listed#*"$1 -> "}"
}

# Tells whether a folder holds a JDK 25 or later with the tool $needed, and sets $version. Reading its release file is quicker than asking it.
is_jdk() {
    [ -x "$1/bin/java" ] && [ -r "$1/release" ] || return 1
    while IFS='="' read -r key _ version || [ -n "$key" ]; do
        if [ "$key" = JAVA_VERSION ]; then
            version=${version%\"}
            [ "${version%%[!0-9]*}" -ge 25 ] 2>/dev/null && [ -x "$1/bin/${needed:-java}" ]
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
    jdk=${JAVA_HOME:-}
    if is_jdk "$jdk"; then return; fi
    on_path=$(command -v java) || true
    while [ -L "$on_path" ] && link=$(link_text "$on_path"); do
        case $link in /*) on_path=$link ;; *) on_path=${on_path%/*}/$link ;; esac
    done
    for jdk in "${on_path%/*}/.." \
        /usr/lib/jvm/* /usr/lib64/jvm/* /usr/java/* /opt/java/* /opt/*jdk* \
        /Library/Java/JavaVirtualMachines/*/Contents/Home "${HOME:-}"/Library/Java/JavaVirtualMachines/*/Contents/Home \
        /opt/homebrew/opt/openjdk*/libexec/openjdk.jdk/Contents/Home \
        /usr/local/opt/openjdk*/libexec/openjdk.jdk/Contents/Home \
        "${SDKMAN_DIR:-${HOME:-}/.sdkman}"/candidates/java/* "${HOME:-}"/.jdks/*; do
        if is_jdk "$jdk"; then return; fi
    done
    die "found no JDK 25 or later; install one, or name its folder in TENON_JAVA_HOME"
}

# Finds Java, and settles the locale.
prepare_java() {
    find_jdk
    jdk=$(CDPATH='' cd -P -- "$jdk" && pwd)
    # The JVM decodes arguments and file names by the locale alone, so an ASCII or a broken one loses other letters.
    case $(locale charmap 2>&1) in
        ANSI_X3.4-1968 | *ASCII | *locale*) export LC_ALL=C.UTF-8 ;;
    esac
}

# launch [JVM_OPTION...] MAIN_CLASS [ARGUMENT...]
launch() {
    # The data is off the heap, so the collector that starts soonest will do. The JVM refuses to be given two.
    case "${TENON_JAVA_OPTS:-} $inherited" in
        *-XX:+Use*GC*) collector= ;;
        *) collector=-XX:+Use${usual_collector}GC ;;
    esac
    set -f
    # By default the JVM writes its messages to standard output, among the results.
    # Unless it is given another, Chronicle takes system properties from a file in the current folder.
    exec "$jdk/bin/java" $required $collector -XX:-UsePerfData \
        -XX:+DisplayVMOutputToStderr -Xlog:disable -Dtenon.chronicle=true -Dsystem.properties=/dev/null \
        ${TENON_JAVA_OPTS:-} -cp "$classes" "$@"
}

# train FOLDER: makes the JVM's ahead-of-time cache from a tiny join. Other calls meanwhile start without one.
train() (
    TENON_JAVA_OPTS=''
    draft=$1/draft.$$
    trap 'rm -f "$draft".*' EXIT
    trap 'exit 130' HUP INT TERM
    (launch dev.tenon.cli.internal.Modernizer "$draft.jar") && mv -f "$draft.jar" "$parser" || exit
    classes=$parser:$classes
    printf 'key,value,day\n1,one,2020-01-31\nb,"two, too",\n' >"$draft.left"
    printf 'key,price\n1,1.5\nc,2\n' >"$draft.right"
    # No profiles are kept: those of a tiny join would mislead the compiler about a large one.
    (launch -XX:+UnlockDiagnosticVMOptions -XX:-AOTRecordTraining "-XX:AOTCacheOutput=$draft.aot" \
        $main join "$draft.left" "$draft.right" --on key -o "$draft.csv") && mv -f "$draft.aot" "$cache"
)

# run_tenon FOLDER [ARGUMENT...]: runs the command, with its cache of classes in that folder if it can be written.
run_tenon() {
    main=dev.tenon.cli.internal.Main
    cache=$1/tenon-$version.aot
    parser=$1/picocli-$version.jar
    # Once for each build and version of Java. If it fails, the empty file saves trying again.
    if [ -w "$1" ] && [ ! "$cache" -nt "${classes%%:*}" ]; then
        rm -f "$cache" && touch "$cache"
        train "$1" </dev/null >/dev/null 2>&1 || true
    fi
    shift

    # The data is off the heap. By default the young generation grows with the machine, and garbage makes all of it resident.
    options=" ${TENON_JAVA_OPTS:-} $inherited"
    case $options in
        *-Xm[nsx]* | *HeapSize=* | *NewSize=* | *NewRatio=* | *-XX:*RAM*) heap= ;;
        *) heap='-Xmn32m -Xms64m' ;;
    esac
    # The JVM refuses this cache beside the options of another.
    case $options in *-Xshare* | *Shared* | *AOT* | *ArchiveClasses*) cache= ;; esac
    if [ -s "$cache" ]; then
        classes=$parser:$classes
        set -- "-XX:AOTCache=$cache" $main "$@"
    else
        set -- $main "$@"
    fi
    # Code that runs only a few thousand times, at the start, is not worth the optimising compiler's time.
    launch $heap $batch_loops -XX:Tier4InvocationThreshold=50000 "$@"
}
