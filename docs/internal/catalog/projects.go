package catalog

import "slices"

// Project is work after the last chapter: a specification, a check and an answer, but no lesson.
type Project struct {
	Name, Title string
	Rechecks    []int // the chapters whose promises it could break
}

// Projects lists them from the easiest to design to the hardest.
var Projects = []Project{
	{"hashes", "Hashes", nil},
	{"group-commit", "Group commit", []int{14}},
	{"full-sync", "A full sync without a pause", []int{17, 18}},
}

// FindProject returns the project with the given name.
func FindProject(name string) (Project, bool) {
	i := slices.IndexFunc(Projects, func(p Project) bool { return p.Name == name })
	if i < 0 {
		return Project{}, false
	}
	return Projects[i], true
}

// Answer returns the path of our answer, which is a patch against the last chapter's solution.
func (p Project) Answer() string {
	return "docs/projects/" + p.Name + ".patch"
}
