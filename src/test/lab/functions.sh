# What every job can call. README.md has the list.

# Copies in memory start faster than files on the host, and a user who is not root can reach them.
mkdir -p /run/lab /out/sections
cp -r "$LAB/bin" /run/lab/
[[ ! -f target/ccid4j-cli.jar ]] || cp target/ccid4j-cli.jar /run/lab/
chmod -R a+rX /run/lab
export PATH=/run/lab/bin:$PATH
export LAB_JAVA_FLAGS='-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData'

LAB_PATIENCE=${LAB_PATIENCE:-300}
declare -A section_pid sim_port sim_input

fail() {
  echo "job failed: $*" >&2
  exit 1
}

section() {
  local file=/out/sections/$1
  shift
  "$@" >"$file.out" 2>"$file.err"
  echo $? >"$file.status"
}

start_section() {
  local name=$1 file=/out/sections/$1
  shift
  : >"$file.out"
  "$@" <&0 >"$file.out" 2>"$file.err" &
  section_pid[$name]=$!
}

end_section() {
  [[ -z ${2:-} ]] || kill -s "$2" "${section_pid[$1]}"
  wait "${section_pid[$1]}" 2>/dev/null
  echo $? >"/out/sections/$1.status"
}

wait_until() {
  local end=$((SECONDS + LAB_PATIENCE))
  until "$@" >/dev/null 2>&1; do
    ((SECONDS < end)) || fail "waited $LAB_PATIENCE s for: $*"
    sleep 0.2
  done
}

has_lines() {
  (($(cat "/out/sections/$1".{out,err} | grep -Ec -- "$2") >= $3))
}

wait_for_line() {
  wait_until has_lines "$1" "$2" "${3:-1}"
}

is_listening() {
  grep -qs ":$(printf %04X "$1") 0*:0000 0A" /proc/net/tcp /proc/net/tcp6
}

sim_serve() {
  local name=$1 input
  shift
  sim_port[$name]=${sim_port[$name]:-$((3250 + ${#sim_port[@]}))}
  rm -f "/run/lab/$name.in"
  mkfifo "/run/lab/$name.in"
  exec {input}<>"/run/lab/$name.in"
  sim_input[$name]=$input
  (($# > 1)) || set -- ccid sim serve "$1" --port
  start_section "$name" "$@" "${sim_port[$name]}" <&"$input"
  wait_until is_listening "${sim_port[$name]}"
}

sim_send() {
  echo "${*:2}" >&"${sim_input[$1]}"
}

# The virtual host controller's port that a simulator is attached to.
vhci_port() {
  local record
  record=$(grep -ls " ${sim_port[$1]} " /run/vhci_hcd/port*) && echo "${record##*port}"
}

port_path() {
  local port
  port=$(vhci_port "$1") &&
    awk -v port="$port" '$2 == port + 0 && $NF ~ /^[1-9][0-9]*-/ {print $NF; found = 1} END {exit !found}' \
      /sys/devices/platform/vhci_hcd.0/status
}

is_configured() {
  grep -q . "/sys/bus/usb/devices/$(port_path "$1")/bConfigurationValue"
}

sim_attach() {
  local usbip=(usbip --tcp-port "${sim_port[$1]}") bus_id
  bus_id=$("${usbip[@]}" list -r 127.0.0.1 2>/dev/null | awk -F: '/^ *[0-9]+-[0-9.]+:/ {print $1; exit}')
  wait_until "${usbip[@]}" attach -r 127.0.0.1 -b $bus_id
  wait_until is_configured "$1"
}

sim_detach() {
  local path
  path=$(port_path "$1") || fail "$1 is not attached"
  usbip detach -p "$(vhci_port "$1")" >/dev/null 2>&1
  wait_until test ! -e "/sys/bus/usb/devices/$path"
}

sim_start() {
  sim_serve "$@"
  sim_attach "$1"
}

driver_of() {
  local link
  link=$(readlink /sys/bus/usb/devices/"$1":*.0/driver)
  echo "${link##*/}"
}

has_driver() {
  [[ $(driver_of "$1") == "$2" ]]
}

pcscd_has_reader() {
  pcsc_scan -r | grep -q '^0: '
}

start_pcscd() {
  start_section pcscd pcscd --foreground "$@"
  wait_until pcscd_has_reader
}

stop_pcscd() {
  end_section pcscd INT
}

start_udev() {
  /lib/systemd/systemd-udevd --daemon 2>/dev/null
  wait_until udevadm control --ping
}

restart_udev() {
  busybox killall -KILL systemd-udevd
  wait_until eval '! udevadm control --ping'
  start_udev
}

# The guest's udev now and then leaves a device untouched by a rule that it was just given, for no known reason.
# A wrong rule misses on every try, and the test's own assertion then fails.
install_rule() {
  local rule=$1 device=/sys/bus/usb/devices/$2 try
  for try in 1 2 3; do
    ((try == 1)) || restart_udev
    cp "$rule" /etc/udev/rules.d/ || fail "cannot copy $rule"
    udevadm control --reload || fail "udev did not reload"
    timeout 60 udevadm trigger --subsystem-match=usb --settle
    [[ $(stat -c %G "$(udevadm info --root --query=name "$device")") != plugdev ]] || return 0
    echo "try $try: udev did not apply $rule to $2"
    cat "/etc/udev/rules.d/${rule##*/}"
    udevadm info "$device" | grep -E 'ID_USB_INTERFACES|TAGS'
    dmesg | tail -n 5
  done
}

as_user() {
  setpriv --reuid nobody --regid nogroup --groups plugdev env -C / HOME=/ "$@"
}
