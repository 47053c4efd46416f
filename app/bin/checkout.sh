# Builds a checkout with Maven whenever its sources have changed. The packages do not ship this.
# The launcher, app/bin/worker, sources it, since a second shell would slow every start. It uses the
# launcher's functions, and its variables app, java, jdk and main.
# shellcheck shell=sh
# shellcheck disable=SC2034,SC2154 # Variables are shared with the launcher.
# shellcheck disable=SC3067 # Every sh in use has test -O.

# Sets lib (the jars), cache (files derived from them) and builds (the folder of all builds).
use_checkout() {
  root=${app%/*}
  builds=$app/target/builds own_builds=$app/target/builds
  if ! { [ -O "$app" ] && [ -w "$app" ]; } && find_user_cache; then
    own_builds=$user_cache$app
  fi
  recall_fingerprint
  [ -d "$builds/$sum" ] || builds=$own_builds
  while [ ! -d "$builds/$sum" ]; do
    mkdir -p "$builds" || die "cannot build in $builds"
    locked "$builds" build || exit 1
    fingerprint
  done
  lib=$builds/$sum/lib cache=$builds/$sum
}

# Sets sum, a checksum of the sources. A build is named for it and never changes, so that a running
# tick keeps its jars.
fingerprint() {
  sum=$(find "$app/src/main" "$root/pom.xml" -type f ! -name '.*' ! -name '*~' -exec cksum {} + |
    cksum)
  sum=${sum%% *}
}

# Reading the sources is slow, so a fingerprint is kept for as long as their inodes and times of
# change, which no program can set, stay the same. Only GNU find lists those.
recall_fingerprint() {
  times=$(find "$app/src/main" "$root/pom.xml" -printf '%C@ %i ' | cksum)
  for folder in "$builds" "$own_builds"; do
    read -r sum seen <"$folder/seen" && [ "$seen" = "$times" ] && return
  done
  # A file that has just changed could change again within the same tick of the clock.
  recent=$(find "$app/src/main" "$root/pom.xml" -newerct '2 seconds ago' -printf x) || recent=x
  fingerprint
  [ -z "$recent" ] && make_cache_folder "$own_builds" &&
    echo "$sum $times" >"$own_builds/seen.$$" && mv -f "$own_builds/seen.$$" "$own_builds/seen"
} 2>/dev/null

# Builds the current sources into $builds/$sum, unless they change meanwhile. The caller holds the lock.
build() {
  fingerprint
  [ -d "$builds/$sum" ] && return
  wanted=$sum work=$builds/work
  made=$work/app/target
  rm -rf "$work" && mkdir -p "$made" || exit
  # Maven runs in a project of its own, so that it never meets a build that a person started.
  cp "$root/pom.xml" "$work" || exit
  ln -s "$root/.mvn" "$work"
  for part in "$app"/*; do
    [ "$part" = "$app/target" ] || ln -s "$part" "$work/app"
  done
  if ! adopt_package; then
    say "building, which is needed once after each change"
    rm -rf "$made"
    maven package -Dmaven.test.skip=true -Dpackages.skip
    packaged_jar "$made" && mv "$jar" "$made/lib" || exit
  fi
  fingerprint
  if [ "$sum" = "$wanted" ]; then
    set_aside_server "$made/lib" || exit
    mkdir "$work/build" && mv "$made/lib" "$work/build" && mv "$work/build" "$builds/$sum" || exit
  fi
  rm -rf "$work"
  remove_unused_builds
}

# Sets jar to the project's jar in the target folder $1, or fails if there is none.
packaged_jar() {
  jar=$1/stepworker-$(sed -n 's/^version=//p' "$1/maven-archiver/pom.properties" 2>/dev/null).jar
  [ -f "$jar" ]
}

# Takes what `mvn package` left, if that is up to date and whole.
adopt_package() {
  packaged_jar "$app/target" || return
  [ -z "$(find "$app/src/main" "$root/pom.xml" -newer "$jar")" ] || return
  # Maven never removes a library, so one that it copied for an earlier pom.xml may be stale.
  if [ -z "$(find "$app/target/lib" -type f ! -cnewer "$root/pom.xml" 2>&1)" ]; then
    cp -R "$app/target/lib" "$made" || return
  else
    maven dependency:copy-dependencies@libraries
  fi
  cp "$jar" "$made/lib" &&
    "$java" -XX:-UsePerfData -cp "$made/lib/*" "$main" --version >/dev/null 2>&1
}

maven() {
  PATH=$PATH:${MAVEN_HOME:-/opt/maven}/bin:${HOME-}/.sdkman/candidates/maven/current/bin
  command -v mvn >/dev/null || die "the checkout needs a build, and mvn is not on the PATH"
  (cd "$work" && JAVA_HOME=$jdk mvn --batch-mode --quiet "$@") >"$builds/build.log" 2>&1 && return
  sed 's|/app/target/builds/work/|/|; 20q' "$builds/build.log"
  die "the build failed; all its output is in $builds/build.log"
}
